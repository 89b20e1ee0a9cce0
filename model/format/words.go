package format

import "github.com/takt-solver/takt/model/format/internal/layout"

type (
	vocabulary = layout.Vocabulary[field]
	spellings  = layout.Spellings[field]
	heading    = layout.Heading[field]
	meaning    = layout.Meaning[field]
)

// A weight or a length in these units is the product's and not the job's.
var physicalUnits = map[field][]string{
	weight: {"kg", "g", "t", "lb", "lbs", "kgs", "grams", "oz", "pounds", "tons", "tonnes"}, processing: {"mm", "cm", "ft"},
}

var nameSpellings = [3]string{
	"job jobs jobid jobname jobno jobnr jobnumber jobindex",
	"order orders orderid orderno ordernr ordernumber ordername workorder wo task tasks taskid taskname activity name",
	"id j i no nr number index item part batch product operation",
}

var jobWords = spellings{
	jobName: nameSpellings,
	processing: {
		"processing processingtime processingtimes processtime proctime proc ptime pt duration durations dur runtime " +
			"executiontime bursttime burst machiningtime productiontime p_",
		"servicetime worktime machinetime", "time length effort estimate work t_",
	},
	release: {
		"release releasedate releasedates releasetime releasetimes released rd ready readytime readydate arrival " +
			"arrivaltime arrivaldate earlieststart earlieststartdate earlieststarttime availablefrom r_",
		"available notbefore",
	},
	due: {
		"due duedate duedates duetime dueby dueon dueat dd d_",
		"deliverydate promisedate promiseddate promised requireddate needby targetdate " +
			"shipby deliverby requiredby neededby needdate finishby",
		"shipdate requestdate requesteddate",
	},
	weight: {
		"weight weights tardinessweight latenessweight tardinesspenalty tardinesscost latepenalty latenesspenalty latecost latefee w_",
		"penalty importance beta_ β_", "priority",
	},
	earlinessWeight: {"earlinessweight earlinesspenalty earlinesscost earlyweight earlypenalty earlycost", "holdingcost alpha_ α_", "h_"},
	deadline:        {"deadline deadlines harddeadline deadlinedate latestend latestfinish latestcompletion"},
	rejectCost:      {"rejectcost rejectioncost rejectpenalty rejectionpenalty outsourcingcost", "reject rejection"},
	processingA:     {"processinga processingtimea processing1 processingtime1 durationa timea machinea machine1", "pa p1 m1", "a_"},
	transport:       {"transport transporttime transportation transportationtime transfertime lag timelag", "delay timedelay", "l_"},
	processingB:     {"processingb processingtimeb processing2 processingtime2 durationb timeb machineb machine2", "pb p2 m2", "b_"},
}.Words()

var scheduleWords = spellings{
	jobName: nameSpellings,
	machine: {"machine machineno machinenumber", "resource line"},
	start:   {"start starttime startdate", "begin from", "s_"},
	end:     {"end endtime enddate", "finish finishtime completion completiontime to", "c_"},
	status:  {"status"},

	machineLabel:  {"machinename"},
	plannedFamily: {"family"},
}.Words()

// jobField returns the field of a job table that a flag names, as in "due" or "d".
func jobField(name string) (field, bool) {
	m := jobWords[layout.KeyOf(name)]
	return m.Field, m.Certainty != layout.Unrecognised
}
