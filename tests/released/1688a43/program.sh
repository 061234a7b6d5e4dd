#!/bin/sh
# Uses every flag of every command of commit 1688a43, with `peanut` on the path as pip installs it.
# A number that is no closed form is that commit's. It writes its files into the working folder.
# The argument, if any, is the address of a Dask scheduler.
# shellcheck disable=SC2086 # Lists of flags are split on purpose.
set -eu
scheduler=${1:-}

fail() {
    echo "program.sh: $*" >&2
    exit 1
}

# agree WHAT VALUE EXPECTED: to four digits, or to 1e-4 if zero is expected.
agree() {
    awk -v value="$2" -v expected="$3" 'BEGIN {
        allowed = 1e-4 * (expected == 0 ? 1 : expected)
        exit !(value ~ /^-?[0-9]/ && (value - expected) ^ 2 <= allowed ^ 2) }' ||
        fail "$1 is $2, not $3"
}

# near FILE COLUMN VALUE...: in the last row.
near() {
    file=$1
    while [ $# -gt 1 ]; do
        agree "$2 in $file" "$(awk -F '[,\t]' -v name="$2" '
            NR == 1 { for (k = 1; k <= NF; k++) if ($k == name) column = k }
            END { if (column) print $column }' "$file")" "$3"
        shift 2
    done
}

# reports KEY VALUE...: the first number under that key of report.json.
reports() {
    while [ $# -gt 0 ]; do
        agree "$1 in the report" \
            "$(tr -d ' \n[' < report.json | sed -n "s/.*\"$1\":\([^],}]*\).*/\1/p")" "$2"
        shift 2
    done
}

# says FILE TEXT...
says() {
    file=$1
    shift
    content=$(tr -d ' \n' < "$file")
    for text; do
        case $content in *"$text"*) ;; *) fail "$file lacks $text" ;; esac
    done
}

keys() {
    for key; do
        set -- "$@" "\"$key\":"
        shift
    done
    says report.json "$@"
}

# begins FILE NAMES: the first columns, in their order.
begins() {
    read -r line < "$1"
    case $line, in "$2",*) ;; *) fail "$1 begins with $line" ;; esac
}

# has FILE NAME...: columns in any order.
has() {
    read -r line < "$1"
    shift
    for name; do
        case ,$line, in *,"$name",*) ;; *) fail "$line lacks $name" ;; esac
    done
}

rows() {
    [ $(($(wc -l < "$1") - 1)) = "$2" ] || fail "$1 does not have $2 rows"
}

ends_with() {
    expected=$1
    shift
    status=0
    "$@" > out.txt 2> said.txt || status=$?
    [ "$status" = "$expected" ] || fail "$* ended with $status: $(cat said.txt)"
}

# Runs the command, with its standard output in out.txt.
ok() {
    rm -f report.json
    ends_with 0 peanut "$@"
}

motion=vx,vy,omega,fx,fy,torque,sxx,sxy
results="-o out.csv --report report.json"
printf 'x,y\n0,0\n' > lone.csv
printf 'x,y,voltage,charge\n-2,0,6,4.770984\n2,0,4,-4.770984\n' > pair.csv
printf 'x,y\n2,0\n' > points.csv

ok --version
says out.txt peanut
ok --help
says out.txt mobility resistance permeability capacitance elastance conductivity simulate inspect \
    generate
ok generate -h
says out.txt packing cluster hexagon line

# Generators.
for kind in line hexagon cluster "packing --fraction 0.3"; do
    ok generate $kind --help
    ok generate $kind -h
    ok generate $kind --count 3 --min-gap 0.5 --radius 2 --seed 1 --threads 1 --quiet --output a.csv
    ok generate $kind --count 3 --gap 0.5 --radius 2 --seed 1 -q -o b.csv
    cmp a.csv b.csv
    begins a.csv x,y,radius
    case $kind in
        line) near a.csv x 10 radius 2 ;;
        hexagon) near a.csv x 2.5 y 4.330127 ;;
        cluster) near a.csv x -2.581821 ;;
        *) near a.csv x 3.059381 ;;
    esac
done
ok generate packing --count 6 --fraction 0.3 --radius-range 1,3 --power-law 3 --sweeps 20 -o a.csv
near a.csv radius 1.039230
ok generate packing --count 6 --jammed --gap 0.01 --radii 1,1.4 --periodic -o jammed.gsd
ok inspect jammed.gsd --box file --report report.json
reports area_fraction 0.7654294
ok generate packing --count 4 --fraction 0.3 --wall 5 -o a.csv
near a.csv y 6.028414
ok generate packing --fraction 0.25 --container 1,1,4 -o a.csv
rows a.csv 4
for shape in dumbbell rod:2 pair.csv; do
    ok generate packing --count 3 --shape $shape --channel 20,0,10 --sweeps 20 -o rods.xyz
    ok inspect rods.xyz --rigid body --channel file --report report.json
    reports disks 6 channel 20
    says report.json '"walls_are_used":true' '"body"'
done

# What every command that reads disks shares. The last frame has one disk of radius 1 at 2,2.
printf '9 9 9\n0 A 1 7 1\n1 B 2 8 2\n' > bare.txt
reading="bare.txt --skip-lines 1 --columns time,type,x,y,z --plane xz --type-radius A=0.5,B=1"
printf 'x,y\n0,0\n1.5,0\n' > overlapping.csv
for command in mobility resistance permeability capacitance elastance conductivity simulate inspect
do
    solver="--tol 1e-6 --threads 1 --network on"
    # Square arrays at the area fraction pi / 16.
    case $command in
        mobility) drive="--shear 1" key=effective_viscosity value=1.376624 ;;
        resistance) drive="--mean-velocity 1,0" key=mean_pressure_gradient value=-3.140477 ;;
        permeability) drive="--viscosity 3" key=permeability value=0.318423 ;;
        capacitance) drive="--voltage 1 --applied-field 1,0" key=net_charge value=0 ;;
        elastance) drive="--charge 0 --applied-field 1,0" key=net_charge value=0 ;;
        conductivity) drive="--conductivity 0" key=conductivity value=0.671628 ;;
        simulate) drive="--until 1 --every 1 -o run.csv --overwrite" key=time value=1 ;;
        inspect) drive="" solver="" key=area_fraction value=0.1963495 ;;
    esac
    peanut $command --help > help.txt
    peanut $command -h | cmp - help.txt
    ok $command $reading --frame -1 --box 4,4,0 $drive $solver --quiet --report report.json
    reports disks 1 $key $value
    if [ $command != inspect ]; then
        reports report_version 1 tolerance 1e-6
        says report.json '"converged":true'
        keys peanut_version error_estimate iterations order used_network close_pairs unknowns \
            seconds setup solve total notes input_notes
    fi
    ok $command overlapping.csv --box 8,8 --radius 1 --shrink-to-gap 1 $drive -q \
        --report report.json
    reports shrink_factor 0.5 area_fraction_before 0.0981748 area_fraction 0.0245437
    ok $command overlapping.csv --box 8,8 --separate-to-gap 0.5 $drive --report report.json
    says report.json '"largest_move":0.5' '"mean_move":0.5'

    for walls in "--wall -2" "--channel 6,-2,2" "--container 0,0,2"; do
        case $command in
            inspect)
                ok inspect lone.csv $walls --report report.json
                reports narrowest_gap 1
                keys narrowest_wall
                ;;
            permeability | capacitance | elastance | conductivity)
                ends_with 2 peanut $command lone.csv $walls $drive
                ;;
        esac
    done

    case $command in simulate | inspect) continue ;; esac
    frames="$command $reading --box 4,4 $drive --summary $command.csv"
    ok $frames --frames 0:1:1
    rows $command.csv 1
    ok $frames --frames all
    rows $command.csv 2
    begins $command.csv frame,time,converged
    has $command.csv tolerance error_estimate iterations order used_network disks close_pairs \
        unknowns cause notes
    near $command.csv frame 1 time 1 converged 1 area_fraction 0.1963495
    cp $command.csv serial.csv
    ends_with 2 peanut $frames --frames all --tol 1e-4
    # Python is slow to start, so one command stands for all in parallel.
    for pool in "--jobs 2" ${scheduler:+"--scheduler $scheduler"}; do
        [ $command = mobility ] || break
        ok $frames --frames all --overwrite $pool
        cmp $command.csv serial.csv
    done
    says help.txt --jobs --scheduler
    ok $frames --frames -1: --tol 1e-4 --overwrite
    rows $command.csv 1
done
near mobility.csv effective_viscosity 1.376624 bulk_stress_xy 1.376624 mean_vx 2
has mobility.csv bulk_stress_xx bulk_stress_yx bulk_stress_yy mean_pressure_gradient_y mean_vy \
    mean_omega mean_fx mean_fy mean_torque mean_sxx mean_sxy
near resistance.csv mean_pressure_gradient_x -3.140476
near permeability.csv permeability_xx 0.318423 permeability_xy 0 permeability_yx 0
near capacitance.csv mean_voltage 1 mean_charge 0 net_charge 0
near elastance.csv mean_voltage -2
near conductivity.csv conductivity_yy 0.671628 formation_factor 1.48892 tortuosity 1.196571
ok permeability lone.csv --box 4,4 --output a.csv
ok permeability lone.csv --box 4,4 -o b.csv
cmp a.csv b.csv
begins a.csv kxx,kxy,kyx,kyy

ok inspect $reading --frame -1 --box 4,4,1 --report report.json
reports inspection_version 1 frames 2 frame 1 radii 1 cell 4 origin 0 narrowest_gap 2
says report.json '"plane":"xz"' '"cell_is_used":true' '"channel":null' '"stops":[]'
keys format columns_used columns_passed_over narrowest_pair notes
says out.txt format frames plane columnsused passedover disks radii cell areafraction stopsasolve
for plane in xy yz; do
    ok inspect bare.txt --skip-lines 1 --columns time,type,x,y,z --frame 0 --plane $plane --report -
    says out.txt "\"plane\":\"$plane\""
done

# The forcing that solves and runs share. A run's first frame is the solve.
printf 'x,y,held,vx,omega\n0,0,1,1,1\n' > held.csv
printf 'x,y,mol,vy,omega,torque\n0,0,7,-1.5,1,0\n3,0,7,1.5,1,5\n' > dumbbell.csv
for command in mobility resistance "simulate --until 1e-6 --every 1 --overwrite"; do
    # Jeffrey and Onishi's disk, two radii above a wall.
    ok $command held.csv --wall -2 --viscosity 3 --output out.csv
    near out.csv fx 28.62590 torque 43.53118
    # Couette's flow between the radii 1 and 2.
    ok $command held.csv --container 0,0,2 --container-spin 4 $results
    reports container_torque -50.26548
    ok $command held.csv --channel 6,-2,2 --wall-speeds 0,1 --pressure-gradient -2 $results
    reports mean_pressure_gradient -2 mean_velocity 1.084739 wall_stress 2.354336
    ok $command held.csv --channel 6,-2,2 --mean-velocity 3,0 $results
    reports mean_velocity 3
    ok $command held.csv --net-force 0,0 --flow-gradient 1,0,0,-1 $results
    reports flow_at_infinity 1
    near out.csv sxx 12.56637
    ok $command held.csv --reference-length 2.718282 $results
    near out.csv fx 8.377580
    ok $command held.csv --box 4,4 --shear 1 $results
    keys bulk_stress effective_viscosity mean_pressure_gradient
    ok $command dumbbell.csv --rigid mol --bodies bodies.csv $results
    reports bodies 1
    has out.csv body joint_fx joint_fy joint_torque
    near bodies.csv body 7 x 1.5
    case $command in
        mobility)
            begins bodies.csv body,x,y,$motion
            near bodies.csv torque 5 omega 0.09966987
            ;;
        resistance) near bodies.csv omega 1 torque 50.16561 ;;
        *) begins bodies.csv time,id,body,x,y,$motion,angle ;;
    esac
    [ "$command" != resistance ] || continue
    ok $command lone.csv --wall -2 --force 9.541968,0 --torque 14.51039 -o out.csv
    near out.csv vx 1 omega 1
done
printf 'id,x,y,b1,b2,angle,held\nswimmer,0,0,2,1,1.570796,0\n' | ok mobility - -o -
begins out.txt x,y,radius,$motion,b1,b2,angle,id
near out.txt vy 1

# Fields, pictures and the paper's methods.
printf 'x,y,omega,torque\n0,0,1,12.56637\n' > spun.csv
printf 'x,y,omega,torque\n0,0,1,1\n2.1,0,-1,-1\n' > gears.csv
for command in mobility resistance; do
    ok $command spun.csv --check --points points.csv --field field.csv $results
    begins out.csv x,y,radius,$motion,residual
    begins field.csv x,y,ux,uy,pressure,vorticity
    near field.csv uy 0.5 pressure 0 vorticity 0
    reports boundary_residual 0
    keys field_seconds
    ok $command spun.csv --grid 2,3,-4,4,-1,0 --field field.csv --plot a.svg --plot-color residual \
        --plot-flow none
    rows field.csv 6
    near field.csv x 4 uy 0.25
    says a.svg '<svg' residual
    ok $command gears.csv --plot a.svg --plot-chains --plot-color speed --network off -o usual.csv
    says a.svg '<svg'
    for method in one-body two-body "peanut --coarse-sources 60 --fine-sources 100 \
        --ellipse-sources 40 --peanut-nodes 400 --close-gap 0.2 --gmres-tol 1e-8"
    do
        ok $command gears.csv --method $method -o out.csv
        near out.csv sxy "$(tail -n 1 usual.csv | cut -d, -f11)"
    done
done
ok resistance spun.csv --plot a.png --plot-color load --plot-flow pressure
head -c 4 a.png | grep -q PNG

# Conduction. Two disks at a gap of two radii have the capacitance pi / acosh 2.
for command in capacitance elastance conductivity; do
    case $command in
        capacitance) flags="pair.csv --net-charge 0 --reference-length 3" potential=4 ;;
        elastance) flags="pair.csv --reference-length 3" potential=-1 ;;
        conductivity) flags="lone.csv --box 4,4" potential=0 ;;
    esac
    flags="$flags --conductivity inf --applied-field 0,1"
    ok $command $flags --check --points points.csv --field field.csv --plot a.svg $results
    begins field.csv x,y,potential,ex,ey
    near field.csv potential $potential
    reports boundary_residual 0
    says a.svg '<svg' potential
    case $command in
        capacitance) reports constant_potential 5 net_charge 0; near out.csv charge -4.770984 ;;
        elastance) begins out.csv x,y,radius,voltage,charge,residual; near out.csv voltage -1 ;;
        conductivity) begins out.csv kxx,kxy,kyx,kyy; near out.csv kxx 1.48892 ;;
    esac
    ok $command $flags --grid 3,2 --field field.csv --output out.tsv
    rows field.csv 6
done
ok conductivity lone.csv --box 4,4 --conductivity 0 --report report.json
reports formation_factor 1.48892 tortuosity 1.196571

# Runs. A disk is pressed on a wall, and slides along it.
printf 'x,y\n0,1.1\n' > resting.csv
slide="simulate resting.csv --force 1,-2 --contact-gap 0.1 --friction 0.1 --until 0.01 --every 0.01"
slide="$slide --overwrite --stress stress.csv --contacts contacts.csv $results"
parts=fluid_xx,fluid_xy,contact_xx,contact_xy,normal_stress_difference,contact_pressure,contacts
ok $slide --wall 0
begins out.csv time,id,x,y,angle,radius,$motion,contact_fx,contact_fy,contact_torque
near out.csv contact_fx -0.2 contact_fy 2
begins contacts.csv time,id,other_id,nx,ny,gap,normal_force,friction_force,slip,stuck
near contacts.csv ny -1 normal_force 2 friction_force 0.2 stuck 0
says contacts.csv ,wall,
reports time 0.01 frames 2
keys steps solves
ok $slide --channel 6,0,5
begins stress.csv time,sxx,sxy,$parts,lower_wall_stress,upper_wall_stress,mean_velocity
near stress.csv pressure_gradient 0 contact_lower_wall_stress 0.0333333 contact_upper_wall_stress 0
says contacts.csv ,lower_wall,
ok $slide --container 0,4,4
begins stress.csv time,sxx,sxy,$parts,container_torque,contact_container_torque
near stress.csv contacts 1

# The strain is (2 sin(pi / 8) - sin(pi / 4)) 4 / pi.
shear="simulate lone.csv --box 8,8 --shear 1 --shear-period 8 --reverse-at 0.5,7 --every 0.5"
ok $shear --until 0.5 --stress sheared.csv -o cell.csv
ends_with 2 peanut $shear --until 1 --stress sheared.csv -o cell.csv
ok $shear --until 1 --stress sheared.csv -o cell.csv --resume
begins sheared.csv time,stress_xx,stress_xy,effective_viscosity,shear_rate,strain
near sheared.csv shear_rate -0.707107 strain 0.0741790
near cell.csv tilt 0.593432 lx 8 ly 8

# Formats, by their endings.
for ending in csv tsv txt dat out dump lammpstrj atom xyz extxyz gsd vtk csv.gz gsd.gz; do
    ok mobility spun.csv -o format.$ending
    ok resistance format.$ending -o out.csv
    near out.csv torque 12.56637
done
ok mobility out.csv -o out.csv
near out.csv omega 1
ok simulate spun.csv --until 2 --every 1 -o series.vtk
ok inspect series.vtk.series --frame -1 --report report.json
reports frames 3
[ -f series_000002.vtk ]

# Statuses.
printf 'x,y,held,vx\n-2,0,1,1\n2,0,1,-1\n' > colliding.csv
ends_with 3 peanut simulate colliding.csv --until 2 --every 0.4 --tol 1e-2 -o collided.csv
near collided.csv time 0.8
printf 'frame,x,y\n0,0,0\n0,3,0\n1,0,0\n1,1,0\n' > spoilt.csv
ends_with 3 peanut mobility spoilt.csv --torque 1 --frames all --summary spoilt.tsv
near spoilt.tsv converged 0
ends_with 2 peanut mobility overlapping.csv --torque 1
ends_with 0 peanut inspect overlapping.csv
ends_with 2 peanut mobility lone.csv --no-such-flag
[ ! -w /dev/full ] || ends_with 1 sh -c 'peanut mobility spun.csv > /dev/full'
