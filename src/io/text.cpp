#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "runtime/digest.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace io {
namespace {

constexpr std::string_view spaces = " \t\r\n\f\v";

void append_utf8(char32_t code, std::string& text) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> leads{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[extra] | code >> (6 * extra));
  for (int k = extra; k-- > 0;) text += static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool big_endian, const std::string& source) {
  if (bytes.size() % 2 != 0) throw InputError(source + ": the UTF-16 text ends within a character");
  const auto unit = [&](std::size_t k) -> char32_t {
    return static_cast<unsigned char>(bytes[k + (big_endian ? 1 : 0)]) +
           256U * static_cast<unsigned char>(bytes[k + (big_endian ? 0 : 1)]);
  };
  std::string text;
  for (std::size_t k = 0; k < bytes.size(); k += 2) {
    char32_t code = unit(k);
    if (code >> 10U == 0x36 && k + 2 < bytes.size() && unit(k + 2) >> 10U == 0x37) {
      k += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(k) & 0x3FFU);
    }
    append_utf8(code, text);
  }
  return text;
}

/// Reads a quoted cell from the start of `line`, in which "" is one quote.
bool take_quoted(std::string_view& line, std::string& cell) {
  do {
    const std::size_t close = line.find('"', 1);
    if (close == std::string_view::npos) return false;
    cell += line.substr(1, close - 1);
    line.remove_prefix(close + 1);
    if (line.starts_with('"')) cell += '"';
  } while (line.starts_with('"'));
  return true;
}

}  // namespace

std::string decode(std::string bytes, const std::string& source) {
  const bool big_endian =
      bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  const bool little_endian =
      bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  if (big_endian || little_endian) bytes = from_utf16(bytes, big_endian, source);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    const auto line =
        1 + std::count(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(zero), '\n');
    throw InputError(
        fmt::format("{}: line {}: binary data, where a text table is expected", source, line));
  }
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // the end-of-file mark of old DOS tools
  // Word processors and web pages write a no-break space and a true minus sign.
  for (const auto& [fancy, plain] : {std::pair("\xC2\xA0", ' '), std::pair("\xE2\x88\x92", '-')}) {
    if (bytes.find(fancy) == std::string::npos) continue;
    std::string text;
    for (std::string_view rest = bytes; !rest.empty();) {
      const bool found = rest.starts_with(fancy);
      text += found ? plain : rest.front();
      rest.remove_prefix(found ? std::string_view(fancy).size() : 1);
    }
    bytes = std::move(text);
  }
  return bytes;
}

bool Lines::next() {
  if (rest_.empty()) return false;
  number_ += 1 + std::exchange(joined_, 0);
  if (number_ % 1024 == 0) allow_interrupt();
  const auto* const end =
      std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; });
  line_ = {rest_.begin(), end};
  if (line_.size() > longest_line)
    fail(fmt::format("longer than the limit of {} MiB", longest_line >> 20U));
  rest_.remove_prefix(line_.size());
  rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
  return true;
}

bool Lines::next_filled() {
  while (next()) {
    if (!trimmed(line_).empty()) return true;
  }
  return false;
}

bool Lines::extend() {
  Lines ahead = *this;
  if (!ahead.next()) return false;
  const std::string_view both(line_.data(), ahead.line_.data() + ahead.line_.size());
  if (both.size() > longest_line) return false;
  line_ = both;
  rest_ = ahead.rest_;
  ++joined_;
  return true;
}

void Lines::fail(std::string_view fault) const {
  const std::string message = fmt::format("{}: line {}: {}", source_, number(), fault);
  if (rest_.empty()) throw CutShort(message);
  throw InputError(message);
}

bool split(std::string_view line, char separator, Cells& cells) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  const auto separates = [&](char c) { return separator == blanks ? is_blank(c) : c == separator; };
  cells.clear();
  for (bool more = true; more;) {
    bool after_blank = false;
    while (!line.empty() && is_blank(line.front()) &&
           (separator == blanks || line.front() != separator)) {
      line.remove_prefix(1);
      after_blank = true;
    }
    if (line.starts_with("# ") && (after_blank || separator == blanks)) break;
    std::string& cell = cells.emplace_back();
    if (line.starts_with('"') && !take_quoted(line, cell)) return false;
    std::size_t end = 0;
    const auto comment_at = [&](std::size_t k) {
      return k > 0 && is_blank(line[k - 1]) && line.substr(k, 2) == "# ";
    };
    while (end < line.size() && !separates(line[end]) && !comment_at(end)) ++end;
    const std::string_view unquoted = trimmed(line.substr(0, end));
    // Two stray quotes must not swallow the rows between them.
    if (!unquoted.empty() && cell.find_first_of("\r\n") != std::string::npos) return false;
    cell += unquoted;
    more = end < line.size() && separates(line[end]);
    if (more) line.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return true;
}

bool split_record(Lines& lines, char separator, Cells& cells) {
  constexpr int most_lines = 100;
  for (int count = 1; !split(lines.text(), separator, cells); ++count) {
    if (count == most_lines || !lines.extend()) return false;
  }
  return true;
}

Cells words_of(std::string_view line) {
  Cells words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size())))
    words.emplace_back(line.substr(0, line.find_first_of(spaces)));
  return words;
}

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return c <= ' ' && spaces.find(c) != std::string_view::npos; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string checksum_of(std::string_view text) {
  Digest digest;
  digest.add(text);
  return fmt::format("{:016x}", digest.hash);
}

double finite_number(std::string_view text, std::string_view what, const Lines& at) {
  const std::optional<double> value = parse_number(text);
  if (value && std::isfinite(*value)) return *value;
  at.fail(
      fmt::format("{} is {}, which is not a {}number", what, shown(text), value ? "finite " : ""));
}

}  // namespace io

std::string shown(std::string_view text) {
  constexpr std::size_t most = 40;
  std::string safe(text.substr(0, most));
  for (char& c : safe) c = c >= ' ' && c <= '~' ? c : '?';
  return fmt::format("\"{}{}\"", safe, text.size() > most ? "..." : "");
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::array<char, 400> plain{};
  if (text.empty() || text.size() >= plain.size()) return {};
  std::ranges::transform(text, plain.begin(), [](char c) {
    return c == ',' ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  });
  double value = 0;
  const auto [end, fault] = std::from_chars(plain.data(), plain.data() + text.size(), value);
  if (end != plain.data() + text.size()) return {};
  if (fault == std::errc::result_out_of_range) {
    const bool tiny = text.find('-', 1) != std::string_view::npos;
    return tiny ? 0 : HUGE_VAL;
  }
  return value;
}

std::optional<std::size_t> parse_count(std::string_view text) {
  text = io::trimmed(text);
  std::size_t value = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (fault != std::errc() || end != text.data() + text.size()) return {};
  return value;
}

std::vector<std::string> split_list(std::string_view text, char separator) {
  io::Cells cells;
  return io::split(text, separator, cells) ? cells : io::Cells{std::string(text)};
}

}  // namespace peanut
