#!/bin/bash
# Measures what certificates cost on OR-Library's wt100, and on wt50 with two and four machines,
# and proves wt100 nos. 66 and 91 on two machines. It prints a table as Markdown. Run again, it
# resumes. Further arguments go to takt bench.
#
#   ORLIB=FOLDER benchmarks/certificates.sh certificates.jsonl > certificates.md
#
# The proofs go to a folder beside the results. See common.sh for the variables.
set -euo pipefail
source "$(dirname "$0")/common.sh"

proofs=${results%.jsonl}-proofs
certified() { bench "$@" --certificates "$proofs" --parallel 1; }

certified wtbest100b.txt "$orlib/wt100.txt" --time-limit 60s
for machines in 2 4; do
	certified parallel-wt.csv "$orlib/wt50.txt" --machines $machines --divide-due --every 5 --time-limit 60s
done
for instance in 66 91; do
	certified "" "$orlib/wt100.txt" --machines 2 --divide-due --instance $instance --time-limit 10m
done

"$python" - "$results" <<'END'
import json, statistics, sys

groups: dict[str, list[dict]] = {}
for run in map(json.loads, open(sys.argv[1])):
    jobs, machines = run["labels"]["n"], run["labels"]["m"]
    name = "wt100" if machines == "1" else "wt50 on 2 and 4 machines" if jobs == "50" else f"{run['instance']} at {run['objective']}"
    groups.setdefault(name, []).append(run)
print("| Instances | Verified optimal | Solving with a proof ÷ without | Verifying ÷ solving with a proof | Median bytes |")
print("| --- | ---: | ---: | ---: | ---: |")
for name, runs in groups.items():
    times = [(run["seconds"], run["certificate"]) for run in runs if "certificate" in run]
    solving = statistics.geometric_mean((own + proof["seconds"]) / own for own, proof in times)
    verifying = statistics.geometric_mean(proof["verify_seconds"] / (own + proof["seconds"]) for own, proof in times)
    optimal, size = sum(proof["status"] == "optimal" for _, proof in times), statistics.median(proof["bytes"] for _, proof in times)
    print(f"| {name} | {optimal} of {len(runs)} | {solving:.2f} | {verifying:.2f} | {size:.0f} |")
END
