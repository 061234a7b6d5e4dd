#include "io/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>

#include "io/json.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"
#include "plane/geometry/wall.hpp"
#include "plane/shear.hpp"

namespace peanut::io {
namespace {

constexpr std::string_view magic = "peanut checkpoint ";

std::string first_line(std::string_view body, int version = Checkpoint::version) {
  return fmt::format("{}{} {}\n", magic, version, checksum_of(body));
}

Checkpoint from_json(const Json& json, int version) {
  Checkpoint checkpoint{json.at("input"), json.at("frames"), json.at("converged")};
  // The last two are absent if the run has no such tables.
  const std::size_t listed =
      std::clamp<std::size_t>(json.at("files").size(), 2, checkpoint.files.size());
  for (std::size_t k = 0; k < listed; ++k) {
    checkpoint.files[k] = {json.at("files").at(k).at("hash"), json.at("files").at(k).at("bytes")};
  }
  checkpoint.knows_settings = version > 2;
  if (checkpoint.knows_settings) checkpoint.settings = json.at("settings").get<NamedValues>();
  Snapshot& snapshot = checkpoint.snapshot;
  snapshot.time = json.at("time");
  snapshot.next_step = json.at("next_step");
  if (version > 1) {
    snapshot.strain = json.at("strain");
    for (const Json& row : json.at("history")) {
      for (const Json& value : row) snapshot.history.push_back(value);
    }
  }
  if (const Json& box = json.at("box"); !box.is_null())
    snapshot.box = Box{box.at(0), box.at(1), box.at(2)};
  for (const Json& disk : json.at("disks")) {
    snapshot.disks.push_back({{disk.at(0), disk.at(1)}, disk.at(2)});
    snapshot.angles.push_back(disk.at(3));
  }
  return checkpoint;
}

}  // namespace

// A name that leaves no room for the ending is cut, and told from others by its hash.
std::string checkpoint_path_of(const std::string& trajectory) {
  const std::string name = std::filesystem::path(trajectory).filename();
  if ((name + ".checkpoint").size() <= NAME_MAX) return trajectory + ".checkpoint";
  return beside(trajectory,
                fmt::format("{}-{}.checkpoint", name.substr(0, 200), checksum_of(name)));
}

std::uint64_t fingerprint(const DiskFile& start, const Schedule& schedule, const Options& options) {
  // Stored checkpoints hold this value, so what goes in, and its order, belong to the format.
  Digest digest;
  const auto add = [&](std::initializer_list<double> values) {
    digest.add(fmt::format("{};", fmt::join(values, ",")));
  };
  const Problem& problem = start.problem;
  for (const Disk& disk : start.disks) add({disk.center.x, disk.center.y, disk.radius});
  for (const Load& load : problem.loads) add({load.force.x, load.force.y, load.torque});
  for (const Motion& motion : problem.motions)
    add({motion.velocity.x, motion.velocity.y, motion.angular_velocity});
  for (const bool held : problem.held) digest.add(held ? "1" : "0");
  for (const Squirmer& squirmer : problem.squirmers)
    add({squirmer.b1, squirmer.b2, squirmer.angle});
  for (const std::string& id : start.ids) digest.add(id + '\n');
  const Background& background = problem.background;
  add({background.gradient.xx, background.gradient.xy, background.gradient.yx,
       background.gradient.yy, background.velocity.x, background.velocity.y, schedule.every,
       schedule.contact_gap, options.tolerance, options.viscosity,
       options.reference_length.value_or(0)});
  if (problem.net_force) add({problem.net_force->x, problem.net_force->y});
  if (options.box) add({options.box->lx, options.box->ly, options.box->tilt});
  if (schedule.friction != 0 || shear_varies(schedule)) {
    digest.add("friction and shear");
    add({schedule.friction, schedule.shear_period, schedule.shear_rate ? 1.0 : 0.0});
    for (const double time : schedule.reverse_at) add({time});
  }
  if (!problem.bodies.empty()) digest.add(fmt::format("bodies {}", fmt::join(problem.bodies, ",")));
  if (has_walls(options.walls)) {
    digest.add(fmt::format("walls {}", options.walls.index()));
    for (const Wall& wall : walls_of(options.walls))
      add({wall.origin.real(), wall.origin.imag(), wall.radius});
    add({area_within(options.walls).value_or(0), background.wall_speeds[0],
         background.wall_speeds[1], background.pressure_gradient, background.container_spin,
         std::holds_alternative<Channel>(options.walls) &&
                 (background.sets_flux || background.velocity.x != 0)
             ? 1.0
             : 0.0});
  }
  return digest.hash;
}

NamedValues settings_of(const DiskFile& start, const Schedule& schedule, const Options& options) {
  NamedValues settings;
  if (options.network != Network::automatic)
    settings["the choice of network"] = options.network == Network::on ? "on" : "off";
  const auto& [coarse, fine, ellipse, nodes, close_gap, gmres_tolerance] = options.expert;
  if (coarse != 0 || fine != 0 || ellipse != 0 || nodes != 0 || close_gap != 0 ||
      gmres_tolerance != 0)
    settings["an expert parameter"] =
        fmt::format("{},{},{},{},{},{}", coarse, fine, ellipse, nodes, close_gap, gmres_tolerance);
  if (schedule.loads) settings["the function for the loads"] = "given";
  if (start.problem.slip) settings["the function for the slip"] = "given";
  if (start.problem.background.flow) settings["the function for the flow"] = "given";
  if (start.origin.x != 0 || start.origin.y != 0)
    settings["the cell's origin"] = fmt::format("{},{}", start.origin.x, start.origin.y);
  if (!start.types.empty())
    settings["the list of types"] = checksum_of(fmt::format("{}\n", fmt::join(start.types, "\n")));
  return settings;
}

std::string format_checkpoint(const Checkpoint& checkpoint) {
  const Snapshot& snapshot = checkpoint.snapshot;
  const std::optional<Box>& box = snapshot.box;
  Json json{{"box", box ? Json{box->lx, box->ly, box->tilt} : Json()},
            {"converged", checkpoint.converged},
            {"disks", Json::array()},
            {"files", Json::array()},
            {"frames", checkpoint.frames},
            {"history", Json::array()},
            {"input", checkpoint.input},
            {"next_step", snapshot.next_step},
            {"settings", checkpoint.settings},
            {"strain", snapshot.strain},
            {"time", snapshot.time}};
  for (const Digest& file : checkpoint.files)
    json["files"].push_back({{"bytes", file.bytes}, {"hash", file.hash}});
  for (std::size_t i = 0; i < snapshot.disks.size(); ++i) {
    const Disk& disk = snapshot.disks[i];
    json["disks"].push_back({disk.center.x, disk.center.y, disk.radius, snapshot.angles[i]});
  }
  constexpr std::size_t row_length = 64;
  for (std::size_t k = 0; k < snapshot.history.size(); ++k)
    json["history"][k / row_length].push_back(snapshot.history[k]);
  // A line per disk or row stays within the readers' limit on a line.
  std::string body;
  for (const char c : json.dump()) {
    body += c;
    if (c == ']') body += '\n';
  }
  body += '\n';
  return first_line(body) + body;
}

Checkpoint parse_checkpoint(std::string_view text, const std::string& source) {
  const auto damaged = [&] { return InputError(source + ": the checkpoint is damaged"); };
  const std::size_t end = text.find('\n');
  if (!text.starts_with(magic) || end == std::string_view::npos) throw damaged();
  int version = Checkpoint::version;
  while (version > 0 && !text.starts_with(fmt::format("{}{} ", magic, version))) --version;
  if (version == 0) {
    throw InputError(source +
                     ": the checkpoint is damaged, or comes from a later version of Peanut");
  }
  const std::string_view body = text.substr(end + 1);
  if (text.substr(0, end + 1) != first_line(body, version)) throw damaged();
  try {
    return from_json(Json::parse(body), version);
  } catch (const Json::exception&) {
    throw damaged();
  }
}

}  // namespace peanut::io
