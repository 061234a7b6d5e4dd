#!/bin/sh
# command_tour.sh PEANUT: walls, bodies, conduction, runs, frames and pictures, through the command.
# It is for the sanitizers, which end the program with a status of their own at any fault.
set -eu
program=$1
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT

peanut() { "$program" "$@" --quiet; }
has_rows() { [ "$(wc -l < "$1")" -gt "$2" ]; }

peanut generate packing --count 10 --fraction 0.4 --min-gap 0.05 --periodic -o cell.xyz
peanut conductivity cell.xyz --box file --conductivity 10 --tol 1e-2 --plot potential.png -o k.csv
peanut capacitance cell.xyz --voltage 1 --net-charge 2 --check --grid 5,5 --field potential.vtk \
    --tol 1e-3 -o charges.gsd
has_rows k.csv 1

peanut generate packing --fraction 0.3 --min-gap 0.05 --channel 12,0,6 -o channel.dump
peanut mobility channel.dump --channel file --pressure-gradient -1 --tol 1e-2 --check --grid 6,6 \
    --field flow.csv.gz --plot flow.svg --plot-chains --report report.json -o channel.csv
printf 'x,y,radius\n-0.3129,0.0091,0.6185\n-0.7595,-0.5275,0.0747\n' > large.csv
peanut mobility large.csv --container 0,0,1 --force 0,-1 --tol 1e-2 --check -o container.vtk

peanut generate packing --count 4 --shape dumbbell --fraction 0.2 --min-gap 0.05 --periodic -o rods.xyz
run="simulate rods.xyz --rigid body --box file --shear 1 --every 0.1 --tol 1e-2 --contact-gap 0.05
    --friction 0.5 -o run.gsd --stress stress.csv --contacts contacts.csv --bodies bodies.csv"
peanut $run --until 0.1
peanut $run --until 0.2 --resume
has_rows stress.csv 3
peanut permeability run.gsd --box file --tol 1e-2 --frames all --summary frames.csv
has_rows frames.csv 3
"$program" inspect run.gsd > inspection.txt
has_rows inspection.txt 3
