#!/bin/bash
# Times branch-cut and branch-price beside mip, all on the arc-flow formulation and one
# thread, and prints the report as Markdown. It needs HiGHS and no other files. Run
# again, it resumes. Further arguments go to takt bench, and TAKT names the program.
#
#   benchmarks/formulations.sh formulations.jsonl > formulations.md
set -euo pipefail

results=${1:?name a file for the results}
shift
takt=${TAKT:-takt}
cut=branch-cut:formulation=arc-flow
price=branch-price:formulation=arc-flow

# A contradiction does not stop the rest: the report shows it and fails.
"$takt" bench -o "$results" --methods "mip:formulation=arc-flow,$cut,$price" --time-limit 60s --threads 1 \
	--family chu-akturk:jobs=20+40:machines=2:alpha=0+0.5+1:beta=0.05+0.25:replicates=1 \
	--family hariri-potts:jobs=45:machines=5:objective=C:R=0.2+0.6+1+2:replicates=1 \
	--family kedad-sidhoum:jobs=30:machines=1+2:rho=0.6 \
	"$@" >/dev/null || [ $? = 1 ]

"$takt" report "$results" --by set,n,m --format markdown
for method in "$cut" "$price"; do
	echo
	"$takt" report "$results" --versus "$method" --by objective --format markdown
done
