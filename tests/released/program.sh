#!/bin/sh
# Uses every command and flag, with `peanut` on the path.
set -eu

# near FILE COLUMN VALUE: the last row has that value, to four digits.
near() {
    awk -F, -v name="$2" -v value="$3" '
        NR == 1 { for (k = 1; k <= NF; k++) if ($k == name) column = k }
        END { exit !(column && ($column - value) ^ 2 < (1e-4 * value) ^ 2) }' "$1"
}

ends_with() {
    expected=$1
    shift
    status=0
    "$@" > /dev/null 2>&1 || status=$?
    [ "$status" = "$expected" ]
}

printf '1 1\n' | peanut mobility - --columns x,y --radius 2 --viscosity 3 --torque 150.796447 \
    --force 0,0 --tol 1e-6 --threads 1 --network auto --reference-length 2 --quiet > lone.csv
near lone.csv omega 1
printf 'x,y\n5,1\n' > points.csv
peanut resistance lone.csv --viscosity 3 --net-force 0,0 --check --points points.csv \
    --field field.csv --report report.json -q --output held.csv
near held.csv torque 150.796447
near field.csv uy 1
for key in report_version peanut_version converged tolerance error_estimate notes iterations order \
    used_network disks close_pairs unknowns seconds boundary_residual field_seconds flow_at_infinity
do
    grep -q "\"$key\"" report.json
done
printf 'type,x,y\n7,0,0\n' > typed.csv
peanut mobility typed.csv --type-radius 7=2 --flow-gradient 1,0,0,-1 --mean-velocity 3,0 -q \
    --grid 4,4 --field field.vtk --plot flow.svg --plot-color load --plot-flow speed -o strain.csv
near strain.csv sxx 50.265482
near strain.csv vx 3

peanut generate line --count 2 --gap 0.1 --radius 1 -q -o pair.csv
peanut mobility pair.csv --torque 1 -q -o usual.csv
spin=$(tail -n 1 usual.csv | cut -d, -f6)
for flags in "--method one-body" "--method two-body" "--method peanut --network off \
    --coarse-sources 60 --fine-sources 100 --ellipse-sources 40 --peanut-nodes 400 \
    --close-gap 0.2 --gmres-tol 1e-8"
do
    peanut mobility pair.csv --torque 1 $flags -q -o other.csv
    near other.csv omega "$spin"
done

peanut generate cluster --count 5 --min-gap 0.1 --seed 1 --threads 1 -q -o cluster.dump
peanut generate hexagon --count 7 --gap 0.1 -q -o hexagon.tsv
peanut generate packing --count 5 --fraction 0.2 --radius-range 1,2 -q -o spread.vtk
peanut generate packing --count 12 --fraction 0.4 --min-gap 0.05 --seed 1 --radii 1,1.4 \
    --periodic --sweeps 50 -q -o cell.xyz
peanut permeability cell.xyz --box file --frame 0 --shrink-to-gap 0.01 -q -o darcy.csv
[ "$(head -n 1 darcy.csv)" = kxx,kxy,kyx,kyy ]
peanut mobility cell.xyz --box file --shear 1 --report report.json -q -o sheared.csv
grep -q '"effective_viscosity"' report.json

run="simulate lone.csv --shear 1 --every 0.5 --contact-gap 0.01 -q -o run.csv --stress stress.csv"
peanut $run --until 1 --overwrite
peanut $run --until 2 --resume
near run.csv x 3

ends_with 2 peanut $run --until 2
ends_with 2 peanut mobility absent.csv
ends_with 3 peanut mobility pair.csv --torque 1 --tol 1e-10 --coarse-sources 24
