#include "io/read/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "io/read/names.hpp"
#include "numerics/scalar.hpp"
#include "runtime/once.hpp"

namespace peanut::io {
namespace {

struct Unit {
  std::string_view measures;
  /// The first is its symbol.
  std::string_view spellings;
};

constexpr auto known_units = std::to_array<Unit>({
    {"lengths", "m meter meters metre metres"},
    {"lengths", "cm"},
    {"lengths", "mm millimeter millimeters millimetre millimetres"},
    {"lengths",
     "um \xC2\xB5m \xCE\xBCm \xB5m micron microns micrometer micrometers micrometre micrometres"},
    {"lengths", "nm nanometer nanometers nanometre nanometres"},
    {"lengths", "px pix pixel pixels"},
    {"lengths", "inch inches"},
    {"times", "s sec second seconds"},
    {"times", "ms"},
    {"times", "us \xC2\xB5s \xCE\xBCs"},
    {"times", "min minute minutes"},
    {"times", "h hour hours"},
    {"times", "frame frames"},
    {"forces", "N newton newtons"},
    {"forces", "mN"},
    {"forces", "uN \xC2\xB5N \xCE\xBCN"},
    {"forces", "nN"},
    {"forces", "pN"},
    {"forces", "fN"},
    {"forces", "dyn dyne"},
    {"angles", "rad radian radians"},
    {"angles", "deg degree degrees \xC2\xB0"},
    {"angles", "turn turns rev rpm Hz"},
});

const Unit* find_unit(std::string_view word) {
  const auto& units = made_once([] {
    std::map<std::string, const Unit*, std::less<>> all;
    for (const Unit& unit : known_units) {
      for (const std::string& spelling : words_of(unit.spellings)) all[spelling] = &unit;
    }
    return all;
  });
  // Case tells mN from Nm, but not Pixel from pixel.
  auto found = units.find(word);
  if (found == units.end() && word.size() > 2) found = units.find(lower_case(word));
  return found == units.end() ? nullptr : found->second;
}

/// The words of "um^2/s", without powers and signs.
Cells factors_of(std::string_view unit) {
  std::string spaced(unit == "Nm" ? "N m" : unit);
  for (const std::string_view sign : {"\xC2\xB2", "\xC2\xB7"}) {  // squared, and a raised dot
    for (std::size_t at = 0; (at = spaced.find(sign)) != std::string::npos;)
      spaced.replace(at, sign.size(), " ");
  }
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view("0123456789^*/.-()").find(c) < 17; }, ' ');
  return words_of(spaced);
}

bool is_made_of_units(std::string_view text) {
  if (text.size() > 32) return false;
  const Cells factors = factors_of(text);
  return !factors.empty() && std::ranges::all_of(factors, find_unit);
}

/// What a column's unit commits the file to, by what is measured.
std::map<std::string_view, std::string> commitments(std::string_view name, std::string_view unit) {
  const bool is_length = name.size() == 1 || name == "radius" || name == "diameter";
  if (is_length && find_unit(unit) == nullptr) return {{"lengths", std::string(unit)}};
  std::map<std::string_view, std::string> symbols;
  for (const std::string& factor : factors_of(unit)) {
    if (const Unit* known = find_unit(factor))
      symbols.emplace(known->measures, words_of(known->spellings).front());
  }
  return symbols;
}

}  // namespace

WithUnit with_unit(std::string_view heading) {
  const std::size_t open = heading.find_first_of("([");
  if (open != std::string_view::npos && (heading.ends_with(')') || heading.ends_with(']'))) {
    std::string_view name = trimmed(heading.substr(0, open));
    if (name.ends_with('/')) name.remove_suffix(1);
    return {name, trimmed(heading.substr(open + 1, heading.size() - open - 2))};
  }
  for (const std::size_t mark : {heading.find('/'), heading.find_last_of("_ ")}) {
    if (mark == std::string_view::npos) continue;
    const std::string_view unit = trimmed(heading.substr(mark + 1));
    // After an underscore only a length counts, and not the m of x_m: that may be a mean.
    const Unit* known = find_unit(unit);
    const bool is_length = known != nullptr && known->measures == "lengths" && unit.size() > 1;
    if (heading[mark] == '/' ? is_made_of_units(unit) : is_length)
      return {trimmed(heading.substr(0, mark)), unit};
  }
  return {heading, {}};
}

bool is_unit(std::string_view cell) {
  const WithUnit parts = with_unit(cell);
  return (parts.name.empty() && !parts.unit.empty() && !parse_number(parts.unit)) ||
         is_made_of_units(cell);
}

void settle_units(Table& table, const Lines& header) {
  std::map<std::string_view, std::pair<std::string, std::string_view>> first;  // symbol, heading
  for (const Heading& heading : table.findings.headings) {
    const std::string& name = heading.name;
    const std::string_view unit = with_unit(heading.text).unit;
    if (unit.empty() || name.empty() || is_label(name) || name == "time" || name == "frame")
      continue;
    for (const auto& [measures, symbol] : commitments(name, unit)) {
      if (measures != "angles") {
        const auto& [earlier, other] =
            first.try_emplace(measures, symbol, heading.text).first->second;
        if (earlier == symbol) continue;
        header.fail(fmt::format("the {} have different units, in {} and {}. Convert them to one",
                                measures, shown(other), shown(heading.text)));
      }
      if (symbol == "rad") continue;
      if (name != "angle" || symbol != "deg")
        header.fail(fmt::format("the unit of {} is not in radians", shown(heading.text)));
      for (double& angle : *table.find(name)) angle *= pi / 180;
    }
  }
}

}  // namespace peanut::io
