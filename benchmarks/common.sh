# What the benchmark scripts share. They take a place for the results, then arguments for takt bench.
#
# ORLIB holds OR-Library's wt and sch files, and any files of known values that a script
# names. MASCLIB holds the NCOS files. TAKT and PYTHON name those programs.

results=${1:?name a place for the results}
shift
extra=("$@")
takt=${TAKT:-takt}
orlib=${ORLIB:?name the folder of the OR-Library files}
masclib=${MASCLIB:-$orlib}
python=${PYTHON:-python3}
adapters=$(dirname "$0")/peers

# bench takes a file of known values, or "", and then its arguments. A
# contradiction does not stop the rest: the report shows it and fails.
bench() {
	local known=()
	if [ -f "$orlib/$1" ]; then known=(--reference "$orlib/$1"); fi
	shift
	"$takt" bench --methods auto -o "$results" "$@" ${known[@]+"${known[@]}"} ${extra[@]+"${extra[@]}"} >/dev/null || [ $? = 1 ]
}
