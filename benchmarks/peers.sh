#!/bin/bash
# Times takt beside CP-SAT, PyJobShop and HiGHS on a sample of each kind of problem,
# one run at a time with every core and equal limits, and prints the report as Markdown.
# Run again, it resumes. Further arguments go to takt bench, such as --time-limit 60.
#
#   ORLIB=FOLDER MASCLIB=FOLDER benchmarks/peers.sh peers.jsonl > peers.md
#
# PYTHON names an interpreter that has peers/requirements.txt. See common.sh for the rest.
set -euo pipefail
source "$(dirname "$0")/common.sh"

cumulative=(--time-limit 5s --threads "$(getconf _NPROCESSORS_ONLN)" --parallel 1
	--peer "cp-sat/cumulative=\"$python\" \"$adapters/cpsat.py\" cumulative" --peer "pyjobshop=\"$python\" \"$adapters/jobshop.py\"")
machines=(--peer "cp-sat/machines=\"$python\" \"$adapters/cpsat.py\" machines")
one=("${cumulative[@]}" --methods "highs/rows=mip:formulation=time-indexed,highs/flow=mip:formulation=arc-flow")
several=("${one[@]}" "${machines[@]}")

bench wtopt40.txt "$orlib/wt40.txt" --instance 11 --every 40 "${one[@]}"
bench wtopt50.txt "$orlib/wt50.txt" --instance 36 --every 50 "${one[@]}"
bench wtbest100b.txt "$orlib/wt100.txt" --instance 41 --every 50 "${one[@]}"
bench sch-bounds.csv "$orlib/sch50.txt" --due-factor 0.4 --every 5 "${one[@]}"
bench "" "$masclib"/NCOS_{03,12,15,32,41}.csv "${one[@]}"
bench "" "${one[@]}" \
	--family chu-akturk:jobs=40:alpha=0.5+1+1.5:beta=0.25:replicates=1 \
	--family no-idle:jobs=25+100:RDD=0.4+0.8:LF=0.4 \
	--family late-jobs:jobs=30+100:objective=wU:R=0.5+1.1:D=0.3+0.9:width=0.6:replicates=1
bench "" --methods highs/disjunctive=mip:formulation=disjunctive "${cumulative[@]}" \
	--family flow-shop:jobs=20:R=250+1000+2000:replicates=1 \
	--family flow-shop-correlated:jobs=20:R=250+1000+2000:replicates=1

bench parallel-wt.csv "$orlib"/wt{40,50}.txt --machines 2 --divide-due --instance 11 --every 60 "${several[@]}"
bench parallel-wt.csv "$orlib"/wt{40,100}.txt --machines 4 --divide-due --instance 41 --every 50 "${several[@]}"
bench "" "${several[@]}" \
	--family chu-akturk:jobs=20:machines=2+5:alpha=0+0.5+1:beta=0.25:replicates=1 \
	--family chu-akturk:jobs=100:machines=4:alpha=0+1:beta=0.25:replicates=1 \
	--family hariri-potts:jobs=50:machines=3:objective=wC:R=0.6+1.5+3:replicates=1 \
	--family kedad-sidhoum:jobs=30:machines=2+4:tau=0.5:rho=0.2

for family in unrelated setup-families setup-matrix calendars min-max plant precedence routings resources tools pins linked-plant; do
	bench "" "${cumulative[@]}" "${machines[@]}" --methods highs/disjunctive=mip:formulation=disjunctive,highs/flow=mip:formulation=arc-flow \
		--family "$family:jobs=12+30:replicates=1" --every 3
done

"$takt" report "$results" --versus auto --by set,n,m --format markdown
