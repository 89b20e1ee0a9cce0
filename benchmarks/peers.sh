#!/bin/bash
# Times takt beside CP-SAT, PyJobShop and HiGHS on a sample of each published set and each
# family of takt generate, one run at a time on every core, and prints the report as Markdown.
# Each set has its own file of results in the folder. Run again, the script resumes.
# Further arguments go to takt bench.
#
#   SAMPLE=3 LIMIT=10 ORLIB=FOLDER benchmarks/peers.sh results > peers.md
#
# SAMPLE     instances of each set, evenly spread (default 3)
# LIMIT      whole seconds for each run (default 10). On the large instances the peers get six times that
# PEERS      which of "cp-sat pyjobshop highs" run (default: all)
# SETS       an extended regular expression for the whole names of the sets to run (default: all)
# CICIRELLO  the folder of the wt_sds files
# SHOPS      a folder below which are yu-*, mencia-*, frangioni-* and vallada-*, as takt's JSON
# PYTHON     an interpreter that has peers/requirements.txt
#
# common.sh has the other variables. A set whose files are missing is named and left out.
set -euo pipefail
source "$(dirname "$0")/common.sh"

folder=$results sample=${SAMPLE:-3} limit=${LIMIT:-10} peers=${PEERS:-cp-sat pyjobshop highs}
for count in "$sample" "$limit"; do
	[[ $count =~ ^[1-9][0-9]*$ ]] || { echo "peers.sh: SAMPLE and LIMIT are whole numbers from 1, not \"$count\"" >&2; exit 2; }
done
mkdir -p "$folder/equal" "$folder/large"
cores=(--threads "$(getconf _NPROCESSORS_ONLN)" --parallel 1)

# rivals sets the array of that name to the peers' flags, given HiGHS's formulations.
rivals() {
	local peer formulation
	rivals=()
	for peer in $peers; do
		case $peer in
		cp-sat) rivals+=(--peer "cp-sat/cumulative=\"$python\" \"$adapters/cpsat.py\" cumulative" --peer "cp-sat/machines=\"$python\" \"$adapters/cpsat.py\" machines") ;;
		pyjobshop) rivals+=(--peer "pyjobshop=\"$python\" \"$adapters/jobshop.py\"") ;;
		highs) for formulation in "$@"; do rivals+=(--methods "highs/$formulation=mip:formulation=$formulation"); done ;;
		*) echo "peers.sh: PEERS has the unknown name \"$peer\"" >&2; exit 2 ;;
		esac
	done
}

wanted() { [[ $1 =~ ^(${SETS:-.*})$ ]]; }

# spread prints the middle numbers of equal parts of 1 to COUNT. A second argument turns
# them all, so that a small sample does not meet the same cell of every grid.
spread() {
	local count=$1 turn=${2:-0} parts=$((sample < $1 ? sample : $1)) part
	for ((part = 0; part < parts; part++)); do
		echo $((((2 * part + 1) * count / (2 * parts) + turn) % count + 1))
	done
}

# equal takes a set's name, a file of known values or "", and arguments for takt bench.
equal() {
	results=$folder/equal/$1.jsonl
	bench "$2" "${@:3}" "${cores[@]}" --time-limit "${limit}s" "${rivals[@]}"
}

# numbered is equal for a file of so many instances: NAME COUNT TURN KNOWN FILE ARGUMENTS...
# If step is set, it counts only one instance in so many, from the first.
numbered() {
	wanted "$1" || return 0
	[ -f "$5" ] || { echo "peers.sh: left out $1, for want of $5" >&2; return 0; }
	for number in $(spread "$2" "$3"); do equal "$1" "${@:4}" --instance $(((number - 1) * ${step:-1} + 1)); done
}

# files is equal for the files below a folder: NAME FOLDER PATTERN.
files() {
	wanted "$1" || return 0
	local paths=() path
	while IFS= read -r path; do paths+=("$path"); done < <([ -d "$2" ] && find "$2/" -name "$3" | LC_ALL=C sort)
	[ ${#paths[@]} -gt 0 ] || { echo "peers.sh: left out $1, for want of files $3" >&2; return 0; }
	for number in $(spread ${#paths[@]}); do equal "$1" "" "${paths[number - 1]}"; done
}

# family is equal for a grid: NAME and the flags of takt generate.
family() {
	wanted "$1" || return 0
	[ -d "$folder/instances/$1" ] || "$takt" generate "$@" --replicates 1 -o "$folder/instances/$1" >/dev/null
	files "$1" "$folder/instances/$1" '*.json'
}

# large gives the peers six times takt's time: NAME, and the family's other settings.
large() {
	wanted "large-$1" || return 0
	results=$folder/large/$1.jsonl
	local instance=(--family "$1:$2:replicates=1" --instance 1 "${cores[@]}")
	bench "" "${instance[@]}" --time-limit "${limit}s"
	"$takt" bench -o "$results" "${instance[@]}" --time-limit "$((6 * limit))s" "${rivals[@]}" ${extra[@]+"${extra[@]}"} >/dev/null || [ $? = 1 ]
}

rivals time-indexed arc-flow
numbered wt40 125 0 wtopt40.txt "$orlib/wt40.txt"
numbered wt50 125 24 wtopt50.txt "$orlib/wt50.txt"
numbered wt100 125 -21 wtbest100b.txt "$orlib/wt100.txt"
step=5 numbered wt40-m2 25 -5 parallel-wt.csv "$orlib/wt40.txt" --machines 2 --divide-due
step=5 numbered wt100-m4 25 1 parallel-wt.csv "$orlib/wt100.txt" --machines 4 --divide-due
numbered sch50 10 0 sch-bounds.csv "$orlib/sch50.txt" --due-factor 0.4
files ncos "$masclib" 'NCOS_[0-4]*.csv'
family hariri-potts --jobs 50 --machines 3 --objective wC
family chu-akturk --jobs 20,40 --machines 1,2,5
family kedad-sidhoum --jobs 30 --machines 2,4
family late-jobs --jobs 30,100 --objective wU
family no-idle --jobs 25,100
family weighted-tardiness --jobs 30

rivals disjunctive
family flow-shop --jobs 20
family flow-shop-correlated --jobs 20

rivals disjunctive arc-flow
files cicirello "${CICIRELLO:-}" 'wt_sds_*.instance'
files stc-ncos "$masclib" 'STC_NCOS_[0-4]*.csv'
for authors in yu mencia frangioni vallada; do files $authors "${SHOPS:-}" "$authors-*.json"; done
for name in unrelated setup-families setup-matrix calendars min-max plant precedence routings resources tools pins linked-plant; do
	family $name --jobs 12,16,30
done

peers=${peers/highs/} # this part compares schedules, which the other two are built to find
if [ -n "${peers// /}" ]; then
	rivals
	large chu-akturk jobs=400:machines=4:alpha=0.5:beta=0.25
	large plant jobs=200:machines=6
	large linked-plant jobs=200:machines=6
fi

# summary prints each set's totals as rows of one table, and then the report on them all.
summary() {
	local paths=("$folder/$1"/*.jsonl) path first=1
	[ -f "${paths[0]}" ] || return 0
	printf '# %s\n\n' "$2"
	for path in "${paths[@]}"; do
		{ "$takt" report "$path" --versus auto --format markdown || true; } | awk -v set="$(basename "$path" .jsonl)" -v first=$first '
			rows && !/^\|/ { done = 1 }
			done || !/^\|/ { next }
			++rows > 2 { print "| " set " " $0 }
			rows <= 2 && first { print (rows == 1 ? "| set " : "| --- ") $0 }'
		first=0
	done
	echo
	"$takt" report "${paths[@]}" --versus auto --by objective --format markdown
	echo
}

summary equal "Up to $sample of each set, with $limit s for each run"
summary large "Large instances, with $limit s for takt and $((6 * limit)) s for each peer"
