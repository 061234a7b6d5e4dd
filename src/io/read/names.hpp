// What columns are called, here and in other tools.
#pragma once

#include <string>
#include <string_view>

namespace peanut::io {

/// Where two headings give the same quantity, the earlier of these wins.
enum class Rank { restored, own, usual, second_choice, vague };

struct Meaning {
  /// The project's name, or empty.
  std::string name{};
  Rank rank = Rank::own;
};

/// Ignores case, punctuation and a unit.
Meaning meaning_of(std::string_view heading);
inline std::string known_name(std::string_view heading) { return meaning_of(heading).name; }

/// The name of a column that only some solves read, or empty.
std::string_view optional_name(std::string_view heading);

/// Radius, diameter and area are one quantity; any other name is its own.
std::string_view quantity_of(std::string_view name);

/// Whether the column holds text.
inline bool is_label(std::string_view name) { return name == "id" || name == "type"; }

/// Our own results, and other tools' bookkeeping.
bool is_quiet(std::string_view heading);
/// Known to be neither a load nor a motion.
bool is_harmless(std::string_view heading);

/// The name that an unknown heading may be a misspelling of, or empty.
std::string_view resembled_name(std::string_view heading);

enum class Summary { none, likely, certain };

/// Whether a cell labels its row as a total or a statistic.
Summary summary_in(std::string_view cell);

}  // namespace peanut::io
