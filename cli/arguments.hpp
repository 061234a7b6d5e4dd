#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "peanut/generate.hpp"
#include "plot/picture.hpp"

namespace peanut::cli {

enum class Command {
  mobility,
  resistance,
  permeability,
  capacitance,
  elastance,
  conductivity,
  simulate,
  inspect,
  packing,
  cluster,
  hexagon,
  line
};

inline bool conducts(Command command) {
  return command == Command::capacitance || command == Command::elastance ||
         command == Command::conductivity;
}

/// The command line. Lists of numbers are kept as typed, and read by numbers_of.
struct Arguments {
  Command command = Command::mobility;
  Options options;
  bool quiet = false;
  std::string output;
  std::string report;

  std::string input;
  std::string columns;
  std::string type_radius;
  std::optional<long> frame;
  std::string plane;
  std::optional<std::size_t> skip_lines;
  std::optional<double> shrink_to_gap;
  std::optional<double> separate_to_gap;
  std::optional<double> radius;
  std::string rigid;
  std::string bodies;
  std::string box;
  std::optional<double> wall;
  std::string channel;
  std::string container;

  std::string force;
  std::optional<double> torque;
  std::string net_force;
  std::string flow_gradient;
  std::optional<double> shear;
  std::string mean_velocity;
  std::string wall_speeds;
  std::optional<double> pressure_gradient;
  std::optional<double> container_spin;

  std::string conductivity;
  std::optional<double> voltage;
  std::optional<double> charge;
  std::optional<double> net_charge;
  std::string applied_field;

  bool check = false;
  std::string points;
  std::string grid;
  std::string field;
  std::string plot;
  plot::PictureOptions picture;

  std::optional<std::string> frames;
  std::string summary;
  std::optional<int> jobs;
  std::string scheduler;
  /// The command line as typed, and by name those of its options that decide a frame's result.
  std::vector<std::string> words;
  std::map<std::string, std::string> deciding;

  double until = 0;
  double every = 0;
  double contact_gap = 0;
  double friction = 0;
  std::optional<double> shear_period;
  std::string reverse_at;
  std::string stress;
  std::string contacts;
  bool resume = false;
  bool overwrite = false;

  PackingOptions packing;
  std::string radii;
  std::string radius_range;
  std::string shape;
};

/// Fills `arguments`, or returns the exit status after help, the version or a usage error.
std::optional<int> parse_arguments(int argc, const char* const* argv, Arguments& arguments);

/// Whether --shape is other than a built-in one.
bool names_shape_file(const std::string& shape);

/// Those that the options spell out.
Walls given_walls(const Arguments& arguments);

/// The finite numbers of an option such as --force 1,0. Throws InputError unless their count is
/// within the bounds; `form` shows what is expected.
std::vector<double> numbers_of(const std::string& text, const char* form, std::size_t least,
                               std::size_t most);

/// Two of them, or zeros for no text.
Vec2 vector_of(const std::string& text, const char* form);

}  // namespace peanut::cli
