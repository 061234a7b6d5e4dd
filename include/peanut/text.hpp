// Lets a front end take numbers and lists as the readers of tables do.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "peanut/export.hpp"

namespace peanut {

/// Also takes Fortran's 1.0D-3, a decimal comma, and the words for NaN and infinity.
[[nodiscard]] PEANUT_API std::optional<double> parse_number(std::string_view text);
[[nodiscard]] PEANUT_API std::optional<std::size_t> parse_count(std::string_view text);
/// The entries, trimmed and unquoted, less empty ones at the end. With an open quote there is one.
[[nodiscard]] PEANUT_API std::vector<std::string> split_list(std::string_view text, char separator);
/// For messages: in quotes, short, and with nothing that a terminal would obey.
[[nodiscard]] PEANUT_API std::string shown(std::string_view text);

}  // namespace peanut
