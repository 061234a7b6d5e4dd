#include "arguments.hpp"

#include "option_group.hpp"

namespace peanut::cli {
namespace {

constexpr const char* formats_help =
    ".csv, .tsv, .dump, .xyz, .gsd or .vtk; .gz packs (CSV on stdout)";

using FromFile = JobOptions::FromFile;

/// Takes the value for a column that the file may lack.
std::function<void(double)> default_for(const char* column, Arguments& a) {
  return [column, &a](double value) { a.job.defaults[column] = value; };
}

/// Any part of it that is given brings the whole into being.
Background& background_of(Arguments& a) {
  return a.job.background ? *a.job.background : a.job.background.emplace();
}

void take_type_radii(const std::string& text, std::map<std::string, double>& radii) {
  for (const std::string& entry : split_list(text, ',')) {
    const std::vector<std::string> sides = split_list(entry, '=');
    const double radius = sides.size() == 2 ? parse_number(sides[1]).value_or(0) : 0;
    if (!(radius > 0) || !radii.emplace(sides[0], radius).second) {
      throw InputError(
          "--type-radius needs each type once with a positive radius, as in 1=0.5,2=0.7; not " +
          shown(entry));
    }
  }
}

void take_box(const std::string& text, JobOptions& job) {
  if (text == "file") job.from_file = FromFile::box;
  if (text == "file" || text.empty()) return;
  const Numbers n = numbers_of(text, "--box LX,LY[,TILT]", 2, 3);
  job.options.box = Box{n[0], n[1], n.size() == 3 ? n[2] : 0};
  if (n.size() == 2) job.from_file = FromFile::tilt;
}

/// `cell` is the option for a periodic cell, which they exclude as they do each other.
void add_walls(const Group& group, Arguments& a, CLI::Option* cell) {
  Walls& walls = a.job.options.walls;
  const bool has_file = cell->get_name() == "--box";
  const auto plane = [&](double y) { walls = PlaneWall{y}; };
  const auto channel = [&, has_file](const std::string& text) {
    if (has_file && text == "file") {
      a.job.from_file = FromFile::channel;
    } else if (!text.empty()) {
      const Numbers n = numbers_of(text, "--channel LX,Y0,Y1", 3, 3);
      walls = Channel{n[0], n[1], n[2]};
    }
  };
  const auto container = [&](const Numbers& n) { walls = Container{{n[0], n[1]}, n[2]}; };
  const std::array kinds{
      cell, group.number("--wall", plane, "Y", "A wall along x, with the fluid above"),
      group.text("--channel", channel, "LX,Y0,Y1",
                 has_file ? "Two walls, periodic along x; 'file' takes the file's own"
                          : "Two walls, periodic along x"),
      group.list("--container", container, "X,Y,R", 3, 3, "A circular wall around the disks")};
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other) kinds[k]->excludes(kinds[other]);
  }
}

void add_input(CLI::App* app, Arguments& a) {
  app->add_option("DISKS", a.input,
                  "A table, LAMMPS dump or data, XYZ, GSD or VTK file; - reads stdin")
      ->required()
      ->type_name("");
  FileOptions& file = a.job.file;
  const auto columns = [&](const std::string& text) { file.columns = split_list(text, ','); };
  const auto radii = [&](const std::string& text) { take_type_radii(text, file.type_radius); };
  const auto box = [&](const std::string& text) { take_box(text, a.job); };
  const Group input(app, "Input");
  input.number("--radius", default_for("radius", a), "R",
               "Every disk's radius, if the file has none (1)");
  input.text("--columns", columns, "NAMES",
             "Names for the file's columns, such as r,x,y; _ skips one");
  input.text("--type-radius", radii, "T=R,...", "Radii by the type column, such as 1=0.5,2=0.7");
  input.position("--frame", file.frame, "Which frame: 0 is the first, -1 the last");
  input.choice<std::string>("--plane", file.plane, {{"xy", "xy"}, {"xz", "xz"}, {"yz", "yz"}},
                            "Of a file with three coordinates (where the third is constant)");
  input.count("--skip-lines", file.skip_lines, "Pass over so many lines at the top of a table");
  input
      .number("--shrink-to-gap", a.job.gaps.shrink_to_gap, "G",
              "Scale all radii down until every gap is G smaller radii")
      ->excludes(input.number("--separate-to-gap", a.job.gaps.separate_to_gap, "G",
                              "Instead move the disks, as little as it takes"));
  const Group bounds(app, "Boundary (at most one)");
  add_walls(
      bounds, a,
      bounds.text("--box", box, "LX,LY[,TILT]", "A periodic cell; 'file' takes the file's own"));
}

void add_solver(CLI::App* app, Arguments& a, bool of_flow = true) {
  const Group solver(app, "Solver");
  solver.number("--tol", a.job.options.tolerance, "T",
                "Largest error over largest value, 1e-10 to 1e-2 (1e-5)");
  if (of_flow) solver.number("--viscosity", a.job.options.viscosity, "MU", "Of the fluid (1)");
  solver.count("--threads", a.job.options.threads, "Threads to use (all cores)");
  solver.choice("--network", a.job.options.network,
                {{"auto", Network::automatic}, {"on", Network::on}, {"off", Network::off}},
                "The second level of preconditioning (auto)");
  solver.flag("-q,--quiet", a.quiet, "No progress or summary");
  solver.text("--report", a.report, "FILE", "Write facts about the solve as JSON");
}

void add_forcing(CLI::App* app, Arguments& a, bool with_loads) {
  const Group forcing(app, "Forcing");
  if (with_loads) {
    const char* help = "On every disk, if the file has no such column";
    const auto force = [&](const Numbers& n) {
      a.job.defaults.insert({{"fx", n[0]}, {"fy", n[1]}});
    };
    forcing.list("--force", force, "FX,FY", 2, 2, help);
    forcing.number("--torque", default_for("torque", a), "T", help);
  }
  const auto linear = [&](const Numbers& n) {
    background_of(a).gradient = {n[0], n[1], n[2], n[3]};
  };
  const auto shear = [&](double rate) { background_of(a).gradient.xy = rate; };
  const auto stream = [&](const Numbers& n) {
    background_of(a).velocity = {n[0], n[1]};
    background_of(a).sets_flux = true;
  };
  const auto speeds = [&](const Numbers& n) { background_of(a).wall_speeds = {n[0], n[1]}; };
  const auto pressure = [&](double slope) { background_of(a).pressure_gradient = slope; };
  const auto spin = [&](double rate) { background_of(a).container_spin = rate; };
  const auto net_force = [&](const Numbers& n) { a.job.net_force = Vec2{n[0], n[1]}; };
  CLI::Option* gradient = forcing.list("--flow-gradient", linear, "A,B,C,D", 4, 4,
                                       "Background flow (Ax + By, Cx + Dy), with A + D = 0");
  forcing.number("--shear", shear, "G", "Background flow (G y, 0); at a wall, y counts from it")
      ->excludes(gradient);
  CLI::Option* mean = forcing.list("--mean-velocity", stream, "UX,UY", 2, 2,
                                   "A uniform stream; in a cell or channel, the mean velocity");
  forcing.list("--wall-speeds", speeds, "U0,U1", 2, 2, "Of the channel's lower and upper wall")
      ->needs("--channel");
  forcing.number("--pressure-gradient", pressure, "G", "The mean dp/dx along the channel (0)")
      ->needs("--channel")
      ->excludes(mean);
  forcing.number("--container-spin", spin, "W", "The container's angular velocity")
      ->needs("--container");
  CLI::Option* rigid =
      forcing.text("--rigid", a.job.file.rigid, "COLUMN",
                   "Rows with one number there are a rigid body; empty or -1 is free");
  forcing.text("--bodies", a.files.bodies, "FILE", "Write a row for each of those bodies as CSV")
      ->needs(rigid);
  forcing.list("--net-force", net_force, "FX,FY", 2, 2,
               "With held disks: the sum of all forces; frees the far flow");
  forcing.number("--reference-length", a.job.options.reference_length, "L",
                 "In the Stokeslet's logarithm (the largest radius)");
}

Group add_results(CLI::App* app, Arguments& a, const char* output, const char* field_help) {
  Group results(app, "Results");
  results.text("-o,--output", a.job.output, "FILE", output);
  results.flag("--check", a.check, "Measure the boundary residual, overall and per disk");
  CLI::Option* field = results.text("--field", a.field, "FILE", field_help);
  results.text("--points", a.points, "FILE", "A table of x and y")
      ->needs(field)
      ->excludes(results
                     .text("--grid", a.grid, "NX,NY[,X0,X1,Y0,Y1]",
                           "Equally spaced points (around the disks)")
                     ->needs(field));
  results.text("--plot", a.plot, "FILE", "Draw a picture, .svg or .png");
  return results;
}

void add_flow_results(CLI::App* app, Arguments& a) {
  const Group results =
      add_results(app, a, formats_help, "Write the flow at --points or on --grid");
  results.flag("--plot-chains", a.picture.chains, "Draw the forces in the gaps, on grey disks");
  results.choice("--plot-color", a.picture.disks,
                 {{"speed", plot::DiskShade::speed},
                  {"load", plot::DiskShade::load},
                  {"residual", plot::DiskShade::residual}},
                 "What colours the disks (speed)");
  results.choice("--plot-flow", a.picture.flow,
                 {{"none", plot::FlowShade::none},
                  {"speed", plot::FlowShade::speed},
                  {"pressure", plot::FlowShade::pressure}},
                 "What colours the fluid, with streamlines (none)");

  const Group expert(app, "The paper's methods and parameters");
  expert.choice(
      "--method", a.job.options.method,
      {{"peanut", Method::peanut}, {"two-body", Method::two_body}, {"one-body", Method::one_body}},
      "The last two are slow baselines (peanut)");
  Expert& e = a.job.options.expert;
  expert.count("--coarse-sources", e.coarse_sources,
               "N_c; the result is then checked but not refined");
  expert.count("--fine-sources", e.fine_sources, "N_fp");
  expert.count("--ellipse-sources", e.ellipse_sources, "N_ell");
  expert.count("--peanut-nodes", e.peanut_nodes, "M_p");
  expert.number("--close-gap", e.close_gap, "G",
                "Widest gap of a close pair, in larger radii (0.2 if equal)");
  expert.number("--gmres-tol", e.gmres_tolerance, "T",
                "One GMRES run to this residual, checked but not refined");
}

void add_run(CLI::App* app, Arguments& a) {
  Schedule& schedule = a.job.schedule;
  const auto period = [&](double time) {
    if (time == 0) throw InputError("--shear-period must be positive, not 0");
    schedule.shear_period = time;
  };
  const auto reversals = [&](const Numbers& times) { schedule.reverse_at = times; };
  const Group run(app, "Run");
  run.number("--until", schedule.until, "T", "The end time")->required();
  run.number("--every", schedule.every, "DT", "The time between frames")->required();
  run.text("-o,--output", a.job.output, "FILE",
           "The trajectory: .csv, .tsv, .dump, .xyz, .gsd, or .vtk for a series")
      ->required();
  run.number("--contact-gap", schedule.contact_gap, "G",
             "Surfaces touch when they are G smaller radii apart");
  run.number("--friction", schedule.friction, "MU", "Coulomb's coefficient at those contacts");
  run.number("--shear-period", period, "T", "Multiply the shear by cos(2 pi time / T)");
  run.list("--reverse-at", reversals, "T1,T2,...", 1, SIZE_MAX, "Reverse the shear at these times");
  run.text("--stress", a.files.stress, "FILE", "Write the bulk stress at each frame as CSV");
  run.text("--contacts", a.files.contacts, "FILE",
           "Write each frame's contacts and their forces as CSV");
  run.flag("--resume", a.files.resume, "Continue from FILE.checkpoint")
      ->excludes(run.flag("--overwrite", a.files.overwrite, "Replace an earlier trajectory"));
}

/// Last, since it excludes the outputs of a single solve.
void add_frames(CLI::App* app, Arguments& a) {
  const Group many(app, "Many frames");
  CLI::Option* frames = many.text("--frames", a.frames, "all|A:B[:STEP]",
                                  "Solve each frame from A up to, but without, B");
  frames->needs(many.text("--summary", a.summary, "FILE", "Write a row for each, as .csv or .tsv")
                    ->needs(frames));
  many.count("--jobs", a.jobs, "Solve them in so many local processes")
      ->needs(frames)
      ->excludes(many.text("--scheduler", a.scheduler, "ADDRESS", "Or on this Dask cluster")
                     ->needs(frames));
  many.flag("--overwrite", a.files.overwrite, "Drop the frames that FILE.cases has saved")
      ->needs(frames);
  for (const char* name : {"--frame", "--output", "--report", "--field", "--plot", "--bodies"}) {
    if (CLI::Option* single = app->get_option_no_throw(name)) frames->excludes(single);
  }
}

std::map<std::string, std::string> deciding_options(const CLI::App& command) {
  std::map<std::string, std::string> given{{"the command", command.get_name()}};
  for (const CLI::Option* option : command.get_options()) {
    if (option->count() > 0 && option->get_group() != "Many frames")
      given[option->get_name()] = option->results().back();
  }
  for (const char* name : {"DISKS", "--threads", "--quiet"}) given.erase(name);
  return given;
}

CLI::App* add_command(CLI::App& parent, const char* name, Purpose purpose, Arguments& a,
                      const char* summary, const char* examples) {
  CLI::App* app = parent.add_subcommand(name, summary);
  app->footer(std::string("Examples:\n") + examples);
  app->callback([&a, purpose] { a.job.purpose = purpose; });
  return app;
}

void add_conduction(CLI::App& root, Arguments& a) {
  const auto conductivity = [&](const std::string& text) {
    if (text.empty()) return;
    if (!((a.job.defaults["conductivity"] = parse_number(text).value_or(NAN)) >= 0))
      throw InputError("--conductivity must lie between 0 and inf, not " + shown(text));
  };
  const auto field = [&](const Numbers& n) { a.applied_field = Vec2{n[0], n[1]}; };
  const auto add = [&](const char* name, Purpose purpose, const char* summary,
                       const char* examples) {
    CLI::App* app = add_command(root, name, purpose, a, summary, examples);
    const bool finds_tensor = purpose == Purpose::conductivity;
    add_input(app, a);
    add_solver(app, a, false);
    Group drive(app, "Materials and drive");
    drive.text("--conductivity", conductivity, "S",
               finds_tensor ? "Of every disk, 0 to inf, if the file has no such column"
                            : "Of every disk, if the file has no such column (inf)");
    drive.list(
        "--applied-field", field, "EX,EY", 2, 2,
        finds_tensor ? "The mean field in --field, --check and --plot (1,0)" : "A uniform field");
    if (!finds_tensor)
      drive.number("--reference-length", a.job.options.reference_length, "L",
                   "In a charge's logarithm (the largest radius)");
    add_results(app, a, finds_tensor ? "kxx, kxy, kyx, kyy as CSV (stdout)" : formats_help,
                "Write the potential and the field at --points or on --grid");
    add_frames(app, a);
    return drive;
  };
  const Group held =
      add("capacitance", Purpose::capacitance,
          "Charges from voltages. Columns: x, y, voltage, [radius, conductivity]",
          "  peanut capacitance disks.csv --net-charge 0 -o charges.csv --plot potential.png");
  held.number("--voltage", default_for("voltage", a), "V",
              "Of every disk, if the file has no such column");
  held.number("--net-charge", a.net_charge, "Q",
              "The sum of all charges; frees a constant potential");
  add("elastance", Purpose::elastance,
      "Voltages from charges. Columns: x, y, charge, [radius, conductivity]",
      "  peanut elastance disks.csv --charge 0 --applied-field 1,0 -o voltages.csv")
      .number("--charge", default_for("charge", a), "Q",
              "On every disk, if the file has no such column");
  add("conductivity", Purpose::conductivity,
      "The conductivity tensor of a periodic cell. Columns: x, y, conductivity, [radius]",
      "  peanut conductivity cell.xyz --box file --conductivity 0 --report report.json");
}

void add_generators(CLI::App& root, Arguments& a) {
  CLI::App* generate = root.add_subcommand("generate", "Make a seeded arrangement of disks");
  generate->require_subcommand(1)->footer(
      "Example:\n  peanut generate packing --count 1000 --fraction 0.65 --seed 1 -o disks.csv");
  const auto one_size = [&](double radius) { a.packing.radii = {radius}; };
  const auto sizes = [&](const Numbers& radii) { a.packing.radii = radii; };
  const auto spread = [&](const Numbers& range) {
    a.packing.radii = range;
    a.packing.spread = true;
  };
  const auto add = [&](const std::string& name, const char* summary, const char* example) {
    const Group group(generate->add_subcommand(name, summary)
                          ->callback([&a, name] { a.generator = name; })
                          ->footer(std::string("Examples:\n") + example),
                      "Options");
    group.count("--count", a.packing.count, "The number of disks")->required(name != "packing");
    group.number("--min-gap,--gap", a.packing.min_gap, "G",
                 "The narrowest gap, in smaller radii (1e-3)");
    group.count("--seed", a.packing.seed, "The same seed gives the same disks (0)");
    group.text("-o,--output", a.job.output, "FILE", formats_help);
    group.flag("-q,--quiet", a.quiet, "No progress or summary");
    group.count("--threads", a.job.options.threads, "Threads to use (all cores)");
    return std::pair(group, group.number("--radius", one_size, "R", "Of every disk (1)"));
  };
  const auto [packing, radius] = add(
      "packing", "A random packing in a square, a channel or a container",
      "  peanut generate packing --count 10000 --fraction 0.65 --min-gap 1e-3 --seed 1\n"
      "  peanut generate packing --count 500 --fraction 0.8 --radii 1,1.4 --periodic -o cell.xyz\n"
      "  peanut generate packing --count 256 --jammed --gap 1e-5 --radii 1,1.4 --periodic\n"
      "  peanut generate packing --fraction 0.6 --channel 200,0,20 -o channel.xyz\n"
      "  peanut generate packing --count 1000 --fraction 0.7 --radius-range 1,50 --power-law 3");
  packing.number("--fraction", a.packing.fraction, "PHI", "The area fraction")
      ->excludes(packing.flag("--jammed", a.packing.jammed,
                              "Instead compress until they jam, with contacts near the gap"));
  CLI::Option* radii =
      packing.list("--radii", sizes, "R1,R2,...", 1, 1000, "Sizes in equal numbers")
          ->excludes(radius);
  CLI::Option* range =
      packing.list("--radius-range", spread, "MIN,MAX", 2, 2, "Sizes spread evenly");
  range->excludes(radius)->excludes(radii);
  packing
      .number("--power-law", a.packing.power_law, "A", "Instead spread them with the density r^-A")
      ->needs(range);
  add_walls(packing, a,
            packing.flag("--periodic", a.packing.periodic,
                         "Fill a periodic cell, which all formats but tables record"));
  packing
      .text("--shape", a.shape, "SHAPE",
            "Rigid bodies, which --count counts: dumbbell, rod:N or a file of disks")
      ->excludes(radii)
      ->excludes(range);
  packing.count("--sweeps", a.packing.sweeps, "Monte Carlo moves per disk (200)");
  add("cluster", "Each disk exactly the gap from an earlier one",
      "  peanut generate cluster --count 50 --gap 1e-3 --seed 1");
  add("hexagon", "A patch of a triangular lattice",
      "  peanut generate hexagon --count 331 --gap 1e-3");
  add("line", "A straight row", "  peanut generate line --count 10 --gap 0.01");
}

}  // namespace

std::optional<int> parse_arguments(std::vector<std::string> words, Arguments& a) {
  CLI::App root("Stokes flow around many nearly touching disks in two dimensions.", "peanut");
  root.get_formatter()->column_width(34);
  root.set_version_flag("--version", "peanut " PEANUT_VERSION);
  root.require_subcommand(1)->footer(
      "Examples:\n"
      "  peanut generate packing --count 1000 --fraction 0.65 --seed 1 -o disks.csv\n"
      "  peanut mobility disks.csv --torque 1 -o motion.csv --plot motion.png\n\n"
      "Exit status: 0 done, 2 bad input or usage, 3 tolerance not met, 1 anything else.");

  for (const bool mobility : {true, false}) {
    CLI::App* app =
        mobility
            ? add_command(root, "mobility", Purpose::mobility, a,
                          "Velocities from loads. Columns: x, y, [radius, fx, fy, torque, held, "
                          "b1, b2, angle]",
                          "  peanut mobility disks.csv --torque 1 -o motion.csv\n"
                          "  peanut mobility cell.xyz --box file --shear 1 --report report.json")
            : add_command(root, "resistance", Purpose::resistance, a,
                          "Loads from velocities. Columns: x, y, [radius, vx, vy, omega]",
                          "  peanut resistance disks.csv --net-force 0,0 -o loads.csv\n"
                          "  peanut resistance posts.csv --box 40,40 --mean-velocity 1,0 --plot "
                          "flow.png --plot-flow speed");
    add_input(app, a);
    add_solver(app, a);
    add_forcing(app, a, mobility);
    add_flow_results(app, a);
    add_frames(app, a);
  }
  CLI::App* permeability = add_command(root, "permeability", Purpose::permeability, a,
                                       "The permeability tensor of fixed disks in a periodic cell",
                                       "  peanut permeability cell.xyz --box file");
  add_input(permeability, a);
  add_solver(permeability, a);
  Group(permeability, "Results")
      .text("-o,--output", a.job.output, "FILE", "kxx, kxy, kyx, kyy as CSV (stdout)");
  add_frames(permeability, a);
  add_conduction(root, a);
  CLI::App* simulate = add_command(
      root, "simulate", Purpose::simulate, a, "Move the disks in time. Columns as for mobility",
      "  peanut simulate cloud.csv --force 0,-1 --until 10 --every 0.5 -o fall.xyz\n"
      "  peanut simulate cell.xyz --box file --shear 1 --contact-gap 1e-3 --until 2 --every 0.1 -o "
      "run.dump --resume");
  add_input(simulate, a);
  add_solver(simulate, a);
  add_forcing(simulate, a, true);
  add_run(simulate, a);
  Group(simulate, "").text("--frames", a.frames, "", "")->check([](const std::string&) {
    return std::string("a run starts from one frame; pick it with --frame");
  });
  CLI::App* inspect = add_command(root, "inspect", Purpose::inspect, a,
                                  "Say what is understood of a file, without solving",
                                  "  peanut inspect run.dump --frame -1 --box file");
  add_input(inspect, a);
  const Group findings(inspect, "Results");
  findings.text("--report", a.report, "FILE", "Write the same as JSON");
  findings.text("--rigid", a.job.file.rigid, "COLUMN", "Read this column as rigid bodies");
  findings.flag("-q,--quiet", a.quiet, "Print nothing");
  add_generators(root, a);

  try {
    root.parse(std::vector(words.rbegin(), words.rend() - 1));
  } catch (const CLI::ParseError& error) {
    return root.exit(error) == 0 ? 0 : 2;
  }
  a.words = std::move(words);
  a.deciding = deciding_options(*root.get_subcommands().front());
  if (a.job.output.empty()) a.job.output = "-";
  a.files.trajectory = a.job.output;
  return {};
}

std::vector<double> numbers_of(const std::string& text, const std::string& form, std::size_t least,
                               std::size_t most) {
  Numbers numbers;
  for (const std::string& cell : split_list(text, ','))
    numbers.push_back(parse_number(cell).value_or(NAN));
  if (numbers.size() < least || numbers.size() > most ||
      !std::ranges::all_of(numbers, [](double value) { return std::isfinite(value); }))
    throw InputError("expected " + form + " with finite numbers, not " + shown(text));
  return numbers;
}

}  // namespace peanut::cli
