// Package shoptable knows the words and layouts in which planners describe a
// shop. It finds the tables of machines, set-ups, shifts, breaks, precedence and
// resources, and says what the further columns of a job table are for. It reads
// no number: units, dates and names are its caller's.
package shoptable

import (
	"slices"
	"strings"
	"sync"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A Kind of table. Its text is what flags call it.
type Kind string

// The kinds. Jobs stands for the further columns of the job table.
const (
	Jobs       Kind = "jobs"
	Machines   Kind = "machines"
	Setups     Kind = "setups"
	Shifts     Kind = "shifts"
	Breaks     Kind = "breaks"
	Precedence Kind = "precedence"
	Resources  Kind = "resources"
)

// Kinds lists those beside the job table, in the order in which a sheet is tried for them.
var Kinds = []Kind{Setups, Shifts, Breaks, Precedence, Resources, Machines}

// A Role is what a column is for. Its text is what flags call it.
type Role string

// The roles in the tables beside the job table.
const (
	Machine Role = "machine"
	Ready   Role = "available"
	Speed   Role = "speed"
	Group   Role = "group"
	Count   Role = "count"
	Shift   Role = "shift"
	Days    Role = "days"
	From    Role = "from"
	To      Role = "to"
	Hours   Role = "hours"
	Date    Role = "date"
	// Lunch is a break within a shift, in one column or two.
	Lunch     Role = "break"
	LunchFrom Role = "break_from"
	LunchTo   Role = "break_to"
	Time      Role = "time"
	Cost      Role = "cost"
	Job       Role = "job"
	Resource  Role = "resource"
	Capacity  Role = "capacity"
	Tool      Role = "tool"
	// Remark is a column that is there for people alone.
	Remark Role = "remark"
)

// The roles in the job table, of which the others share a few.
const (
	Allowed       Role = "machines"
	MachineTimes  Role = "machine_times"
	Family        Role = "family"
	Setup         Role = "setup"
	Predecessor   Role = "predecessors"
	Successor     Role = "successors"
	Wait          Role = "wait"
	WaitAfter     Role = "wait_after"
	Order         Role = "order"
	Step          Role = "step"
	Quantity      Role = "quantity"
	CycleTime     Role = "cycle_time"
	Rate          Role = "rate"
	Status        Role = "status"
	Done          Role = "done"
	Started       Role = "started"
	Pinned        Role = "pinned"
	PinnedStart   Role = "pinned_start"
	PinnedMachine Role = "pinned_machine"
	Pause         Role = "pause"
	NoPause       Role = "no_pause"
)

type (
	// A Heading is a header with its role.
	Heading = layout.Heading[Role]
	// A Vocabulary reads the headers of one kind of table.
	Vocabulary = layout.Vocabulary[Role]
	spellings  = layout.Spellings[Role]
	meaning    = layout.Meaning[Role]
)

// combine joins each of the heads with each of the tails. A dash stands for nothing.
func combine(heads, tails string) string {
	var words []string
	for head := range strings.FieldsSeq(heads) {
		for tail := range strings.FieldsSeq(tails) {
			words = append(words, strings.ReplaceAll(head+tail, "-", ""))
		}
	}
	return " " + strings.Join(words, " ") + " "
}

const (
	machineNouns = "machine line productionline workcenter workcentre workcntr workstation station press equipment " +
		"theatre theater room operatingroom maschine anlage arbeitsplatz linie máquina maquina" //nolint:misspell // people write both
	// otherMachineNouns may as well be things that jobs share, or that they make.
	otherMachineNouns = "wc cell oven furnace kiln printer booth lathe reactor node server host asset bay mc or"
	resourceNouns     = "resource crew team operator worker staff person surgeon technician skill pool ressource"
	toolNouns         = "tool tooling mould mold die fixture jig werkzeug" //nolint:misspell // people write both
	setupNouns        = "setup changeover changeovers setups cleaning cleanup cleandown washout makeready turnover rüstzeit rüst"
	labels            = "- s id ids name names no nr number code"
	remarks           = "note notes comment comments remark remarks description reason cause why info details bemerkung grund"
	speeds            = "speed speedfactor relativespeed efficiency performance factor speedmultiplier geschwindigkeit"
	rates             = "rate runrate productionrate outputrate linerate throughput output uph pph"
	starts            = "from start starts begin begins starttime timefrom fromtime open opens opening shiftstart von beginn"
	ends              = "to end ends until till finish stop endtime timeto totime close closes closing shiftend through bis ende"
	dayWords          = "days day weekday weekdays dayofweek daysofweek workdays workingdays dow tage wochentag wochentage"
	hourWords         = "hours workinghours openinghours shifthours time times workingtime shifttime shifttimes"
	predecessors      = "predecessor predecessors pred preds dependson dependency dependencies deps depends blockedby prerequisite " +
		"dependenton dependsupon waitingon waitingfor mustcomeafter mustrunafter prereq prereqs " +
		"prerequisites after mustfollow follows waitsfor waitfor precededby runafter startafter comesafter vorgänger "
	successors = "successor successors succ blocks precedes followedby mustprecede nachfolger "
	waits      = "wait waittime waitingtime waitbefore lag lagtime timelag minlag minimumlag minwait delay gap mingap"
)

var (
	machineWords = [3]string{combine(machineNouns, labels), combine(otherMachineNouns, labels)}
	familyWords  = combine("- product setup part job changeover item tool", "family") + combine("family", labels) +
		combine("setup changeover", "group class type code key") + "familie rüstgruppe"
	linkLabels = combine("predecessor preceding previous prior", "id ids job jobs task tasks order op operation")
)

// words holds the headers of each kind of table. They are listed on first use, which a small run would otherwise feel.
var words = map[Kind]func() map[string]meaning{
	Jobs: sync.OnceValue(spellings{
		Allowed: {
			combine("allowed eligible compatible possible permitted capable qualified suitable valid approved candidate required feasible",
				combine(machineNouns+" "+otherMachineNouns, "- s")) +
				"allowedpresses eligiblepresses runson canrunon runon allowedon eligibility machineeligibility machineoptions machinesallowed",
			machineWords[0] + "presses assignedmachine assignedline", machineWords[1] + "machinetype machinegroup eligible allowed",
		},
		Family:      {familyWords},
		Setup:       {combine(setupNouns, "- time times duration"), "prep preptime preparation preparationtime"},
		Predecessor: {predecessors + linkLabels + "immediatepredecessors immediatepredecessor afterjob aftertask", "requires precedence"},
		Successor:   {successors + "nextjob nexttask", "before"},
		Wait:        {waits + " queuetime"},
		WaitAfter:   {combine("cooling cool curing cure drying dry move transfer transport rest", "time") + "transport waitafter lagafter cooling curing drying"},
		Order:       {combine("order workorder productionorder wo mo", labels), combine("job batch lot project", labels), combine("part product item", labels)},
		Step: {
			combine("step op oper operation routing routingstep", "no nr number seq sequence index") + "step op opn routingstep arbeitsgang",
			"seq sequence seqno sequenceno stage stageno", "operation oper operationid opid operationname stepname process task",
		},
		Quantity: {
			combine("- order ordered planned job batch lot", "quantity qty") + "qtyordered quantityordered menge stückzahl",
			"pieces pcs units batchsize lotsize", "amount count volume demand",
		},
		CycleTime: {"cycletime cycle unittime piecetime takttime stückzeit taktzeit zykluszeit" +
			combine("time runtime cycletime min mins minutes sec secs seconds hours hrs", "perpiece perunit perpart perpc peritem each"), "ct"},
		Rate:          {rates + " speed linespeed runspeed"},
		Status:        {combine("- job order task op operation production ticket case", "status") + "zustand", "state jobstate progress"},
		Done:          {combine("- is", "done complete completed finished cancelled canceled closed") + "erledigt"},
		Started:       {"actualstart actualstarttime actualstartdate started startedat startedon runningsince", "start starttime startdate plannedstart scheduledstart"},
		Pinned:        {combine("- is", "pinned pin locked lock frozen fixed firm")},
		PinnedStart:   {combine("pinned fixed locked frozen firm forced booked", "start starttime startdate at time") + "muststart muststartat muststarton pinstart"},
		PinnedMachine: {combine("pinned fixed locked frozen actual current", machineNouns) + "runningon pinnedto"},
		Pause:         {combine("- can may allow", "pause") + "pausable interruptible resumable"},
		NoPause:       {"nopause uninterruptible noninterruptible nonstop"},
	}.Words),
	Machines: sync.OnceValue(spellings{
		Machine: {machineWords[0], machineWords[1], "name id code resource resourcename resourceid"},
		Ready:   {combine("free available ready", "from at after time date") + "availability busyuntil earlieststart nextfree freiab", "available free ready release"},
		Speed:   {speeds, "oee"},
		Rate:    {rates, "pcs pieces parts"},
		Family: {familyWords + combine("current initial start starting last loaded mounted", "family setup product colour color state "+toolNouns) +
			"setupfor setfor currentlysetupfor", "setup"},
		Group:  {"group type machinetype machinegroup class kind pool department"},
		Count:  {"count quantity qty copies numberofmachines noofmachines machinecount anzahl"},
		Shift:  {"shift shifts shiftpattern calendar"},
		Days:   {dayWords},
		From:   {starts},
		To:     {ends + " availableto availableuntil"},
		Hours:  {hourWords},
		Remark: {remarks},
	}.Words),
	Setups: sync.OnceValue(spellings{
		From:    {"from von previous prev", "before predecessor current old"},
		To:      {"to nach next", "after successor following new"},
		Time:    {combine(setupNouns+" change switch wash purge", "- time duration"), "time duration zeit dauer"},
		Cost:    {combine(setupNouns+" -", "cost costs") + "kosten", "price penalty"},
		Machine: {machineWords[0], machineWords[1], "resource"},
		Remark:  {remarks},
	}.Words),
	Shifts: sync.OnceValue(spellings{
		Days: {dayWords}, From: {starts + " availablefrom"}, To: {ends + " availableto availableuntil"}, Hours: {hourWords + " duration length"},
		Machine: {machineWords[0], machineWords[1], "resource appliesto"}, Shift: {"shift shiftname schicht pattern", "name"},
		Lunch: {"break breaks lunch lunchbreak pause"}, LunchFrom: {combine("break lunch pause", "from start")}, LunchTo: {combine("break lunch pause", "to end until")},
		Date: {"date"}, Remark: {remarks + " type"},
	}.Words),
	Breaks: sync.OnceValue(spellings{
		Date:    {"date dates datum holidaydate", "day"},
		From:    {starts + combine("down closed unavailable downtime maintenance break", "from start") + "startdate fromdate datefrom firstday"},
		To:      {ends + combine("down closed unavailable downtime maintenance break", "to until end") + "enddate todate dateto lastday"},
		Time:    {"duration length time downtime"},
		Days:    {"days weekday weekdays"},
		Machine: {machineWords[0], machineWords[1], "resource appliesto"},
		Remark:  {remarks + " holiday holidays holidayname name event occasion type break"},
	}.Words),
	Precedence: sync.OnceValue(spellings{
		Predecessor: {strings.Replace(predecessors, " after ", " ", 1) + linkLabels + "first firstjob earlier blocker"},
		Successor:   {successors + "then second secondjob later next nextjob nexttask dependent blocked successorid successorjob successortask"},
		Job:         {combine("job task order activity operation ticket", labels), "id name"},
		From:        {"from before fromjob fromtask source"}, To: {"to after tojob totask target"},
		Wait: {waits, "time"}, Remark: {remarks},
	}.Words),
	Resources: sync.OnceValue(spellings{
		Resource: {combine(resourceNouns+" "+toolNouns, labels), "name", "id"},
		Capacity: {"capacity cap kapazität maxunits unitsavailable qtyavailable", "available availability count quantity qty units copies headcount limit amount number size max total"},
		From:     {starts + " date"}, To: {ends}, Tool: {"istool heldduringsetup", "type kind"}, Remark: {remarks},
	}.Words),
}

// guesses find roles by one word of a header, such as "From shade".
var guesses = map[Kind]func(Heading) meaning{
	Setups: func(h Heading) meaning {
		for _, word := range h.Words {
			if m := words[Setups]()[word]; len(h.Words) <= 3 && (m.Field == From || m.Field == To) {
				return meaning{Field: m.Field, Certainty: layout.Possibly}
			}
		}
		return meaning{}
	},
	Jobs: func(h Heading) meaning {
		switch n := len(h.Words); {
		case layout.PerPiece.MatchString(h.Text) && h.Unit.Seconds > 0 && !setupWord.MatchString(h.Key()):
			return meaning{Field: CycleTime, Certainty: layout.Possibly}
		case n > 0 && h.Per.Seconds > 0 && words[Jobs]()[h.Words[0]].Field == Quantity:
			return meaning{Field: Rate, Certainty: layout.Possibly}
		}
		return meaning{}
	},
}

var setupWord = pattern.New(`set-?up|change-?over|clean|wash|purge|switch|transition|makeready|turnover|rüst`)

// Roles lists those that a kind of table can have.
func Roles(kind Kind) []string {
	var roles []string
	if kind == Jobs {
		roles = append(roles, string(MachineTimes))
	}
	for _, m := range words[kind]() {
		if m.Field != Remark && !slices.Contains(roles, string(m.Field)) {
			roles = append(roles, string(m.Field))
		}
	}
	slices.Sort(roles)
	return roles
}

// A Mapping holds the user's own headers, by kind and role. An empty one leaves the role unread.
type Mapping map[Kind]map[Role]string

// Vocabulary returns that of a kind of table.
func (m Mapping) Vocabulary(kind Kind) *Vocabulary {
	v := &Vocabulary{Words: words[kind](), Guess: guesses[kind], Mapped: map[string]Role{}, Muted: map[Role]bool{}}
	for role, header := range m[kind] {
		if v.Muted[role] = true; header != "" {
			v.Mapped[layout.KeyOf(header)] = role
		}
	}
	return v
}

// JobHeading reads a further header of the job table. Pieces per hour are a rate, and no quantity.
func JobHeading(v *Vocabulary, cell grid.Cell) Heading {
	h := v.Read(cell)
	if key := h.Key(); key == "uph" || key == "pph" {
		h.Per = notation.Hour
	}
	if h.Field == Quantity && h.Per.Seconds > 0 && h.Certainty != layout.ByOption {
		h.Field = Rate
	}
	return h
}
