#pragma once

#include "peanut/generate.hpp"
#include "peanut/job.hpp"
#include "peanut/recorded_run.hpp"
#include "plot/picture.hpp"

namespace peanut::cli {

inline constexpr int most_threads = 1024;

/// The command line. What the library has a place for is parsed straight into that.
struct Arguments {
  /// Without --shear there is none, so no note asks for its rate.
  JobOptions job{.file = {.shear = 0}};
  std::string input;
  bool quiet = false;
  std::string report;
  /// A single solve has the bodies too, and --frames the flag to overwrite.
  RunFiles files;

  std::optional<double> net_charge;
  std::optional<Vec2> applied_field;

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

  /// The word after `generate`, or empty.
  std::string generator;
  PackingOptions packing;
  std::string shape;

  [[nodiscard]] bool is_for(Purpose purpose) const { return job.purpose == purpose; }
  [[nodiscard]] std::string input_name() const { return input == "-" ? "stdin" : input; }
  [[nodiscard]] bool shape_is_file() const {
    return shape != "dumbbell" && shape != "rod" && !shape.starts_with("rod:");
  }
};

/// Fills `arguments`, or returns the exit status after help, the version or a usage error.
std::optional<int> parse_arguments(std::vector<std::string> words, Arguments& arguments);

/// The finite numbers of an option such as --force 1,0. Throws InputError unless their count is
/// within the bounds; `form` shows what is expected.
std::vector<double> numbers_of(const std::string& text, const std::string& form, std::size_t least,
                               std::size_t most);

}  // namespace peanut::cli
