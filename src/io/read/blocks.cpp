#include "io/read/blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "io/read/layout.hpp"
#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

/// The words and numbers of a line, without the signs between them.
Cells tokens_of(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view("=:,;|{}()[]\"").find(c) < 12; }, ' ');
  return words_of(spaced);
}

bool is_among(const std::string& word, std::string_view words) {
  return std::ranges::count(words_of(words), lower_case(word)) > 0;
}

std::string shape_of(const Cells& tokens) {
  std::string shape;
  for (const std::string& token : tokens) {
    std::string word = parse_number(token) ? "" : token;
    std::erase_if(word, [](char c) { return c >= '0' && c <= '9'; });
    shape += word + ' ';
  }
  return shape;
}

/// As in "4", "N = 4", "np 4", "4 disks" or "number of atoms: 4".
std::optional<std::size_t> stated_count(const Cells& tokens, bool is_comment) {
  constexpr std::string_view nouns = "disks discs particles atoms circles";
  if (tokens.size() == 1 && !is_comment) return parse_count(tokens[0]);
  if (tokens.size() == 2 && is_among(tokens[1], nouns)) return parse_count(tokens[0]);
  for (std::size_t k = 1; k < tokens.size(); ++k) {
    const std::string& word = tokens[k - 1];
    const bool counts = word == "N" || is_among(word, "np natoms nparticles ndisks") ||
                        (is_among(word, nouns) && k + 1 == tokens.size() &&
                         (k == 1 || is_among(tokens[0], "number"))) ||
                        (is_among(word, "count") && tokens.size() == 2);
    if (counts) return parse_count(tokens[k]);
  }
  return {};
}

/// Which frame each row belongs to, counted from 0.
struct Frames {
  std::vector<std::size_t> of_row{};
  std::size_t count = 1;
  std::string cause{};
};

Frames from_starts(const std::vector<std::size_t>& starts, std::size_t rows, std::string cause) {
  Frames frames{std::vector<std::size_t>(rows), starts.size(), std::move(cause)};
  for (std::size_t row = 0; row < rows; ++row)
    frames.of_row[row] = std::ranges::upper_bound(starts, row) - starts.begin() - 1;
  return frames;
}

/// The first row from `begin` on whose id an earlier one has, with that earlier one.
std::optional<std::pair<std::size_t, std::size_t>> repeated_id(const Table& table,
                                                               std::size_t begin) {
  const auto out_of_order = [](const std::string& a, const std::string& b) {
    return a.size() != b.size() ? a.size() > b.size() : a >= b;
  };
  if (std::ranges::adjacent_find(table.ids, out_of_order) == table.ids.end()) return {};
  std::unordered_map<std::string_view, std::size_t> seen;
  for (std::size_t row = begin; row < table.ids.size(); ++row) {
    if (table.ids[row].empty()) continue;
    const auto [earlier, is_new] = seen.emplace(table.ids[row], row);
    if (!is_new) return std::pair(row, earlier->second);
  }
  return {};
}

Frames by_value(const Table& table, std::string_view name) {
  const std::vector<double>* column = table.find(name);
  if (column == nullptr) return {};
  std::vector<double> values = *column;
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const std::string heading = table.heading_of(name);
  // A column t that differs in every row may as well be a temperature.
  const bool doubtful = meaning_of(heading).rank == Rank::vague && values.size() == table.rows();
  if (values.size() < 2 || (doubtful && !repeated_id(table, 0))) return {};
  const auto other = std::ranges::adjacent_find(*column, std::not_equal_to()) - column->begin() + 1;
  Frames frames{
      {}, values.size(), fmt::format("{} changes on line {}", shown(heading), table.lines[other])};
  for (const double value : *column)
    frames.of_row.push_back(std::ranges::lower_bound(values, value) - values.begin());
  return frames;
}

/// Ids that start over, each time with the same one.
Frames by_ids(const Table& table) {
  std::vector<std::size_t> starts{0};
  while (const auto repeat = repeated_id(table, starts.back())) {
    if (repeat->second != starts.back() || repeat->first - starts.back() < 2) return {};
    starts.push_back(repeat->first);
  }
  if (starts.size() == 1) return {};
  return from_starts(starts, table.rows(),
                     fmt::format("the ids start over on line {}", table.lines[starts[1]]));
}

/// Blank lines part frames if the parts are alike, or if ids repeat. Else they only group rows.
Frames by_blanks(Table& table, std::vector<std::size_t> starts) {
  std::erase(starts, table.rows());
  starts.insert(starts.begin(), 0);
  if (starts.size() == 1) return {};
  const std::string cause =
      fmt::format("a blank line stands above line {}", table.lines[starts[1]]);
  const std::size_t size = starts[1];
  bool alike = size >= 3 && table.rows() == size * starts.size();
  bool all_long = table.rows() - starts.back() > 1;
  for (std::size_t k = 1; k < starts.size(); ++k) {
    alike = alike && starts[k] == k * size;
    all_long = all_long && starts[k] - starts[k - 1] > 1;
  }
  if (!table.ids.empty())
    return all_long && repeated_id(table, 0) ? from_starts(starts, table.rows(), cause) : Frames{};
  if (alike) return from_starts(starts, table.rows(), cause);
  if (all_long) table.note(cause + ", but all rows are read as one frame");
  return {};
}

}  // namespace

bool Blocks::take(const Lines& at, std::size_t rows) {
  const std::optional<std::string_view> comment = comment_of(at.text());
  const Cells tokens = tokens_of(comment.value_or(at.text()));
  if (tokens.empty()) {
    if (trimmed(at.text()).empty() && rows > 0 &&
        (after_blanks_.empty() || after_blanks_.back() != rows))
      after_blanks_.push_back(rows);
    return true;
  }
  const std::string shape = (comment ? "#" : "") + shape_of(tokens);
  if (rows == 0) title_shapes_.insert(shape);
  const bool has_digit = at.text().find_first_of("0123456789") != std::string_view::npos;
  const bool is_header = std::ranges::any_of(
      tokens, [](const std::string& token) { return known_name(token) == "x"; });
  const bool names_a_frame = tokens.size() > 1 && parse_number(tokens[1]) &&
                             is_among(tokens[0], "time t frame step timestep snapshot strain");
  // Numbers alone are a title only as a count; in a comment they are a row that was set aside.
  const bool has_words = shape.find_first_not_of("# ") != std::string::npos;
  const bool repeats_title = title_shapes_.contains(shape) && (has_digit || is_header) &&
                             (has_words || (!comment && parse_count(at.text())));
  const bool opens = rows > 0 && (names_a_frame || repeats_title);
  if (opens && blocks_.back().first_row != rows) blocks_.push_back({rows, at.number()});
  if (blocks_.back().first_row == rows) {
    if (const auto count = stated_count(tokens, comment.has_value()))
      blocks_.back().counts.push_back({*count, at.number()});
  }
  return rows == 0 || opens;
}

std::optional<Blocks::Count> Blocks::missed_count(
    std::size_t frame, std::initializer_list<std::size_t> allowed) const {
  const std::vector<Count>& counts =
      blocks_[in_blocks_ && !blocks_[frame].counts.empty() ? frame : 0].counts;
  const bool agrees = std::ranges::any_of(
      counts, [&](const Count& count) { return std::ranges::count(allowed, count.value) > 0; });
  return !counts_frames_ || counts.empty() || agrees ? std::nullopt : std::optional(counts.back());
}

FileFrames Blocks::find_frames(Table& table) {
  const std::size_t rows = table.rows();
  std::vector<std::size_t> starts;
  for (const Block& block : blocks_) {
    // A title without rows is a frame that was cut, if it promises some.
    if (starts.empty() || block.first_row < rows || !block.counts.empty())
      starts.push_back(block.first_row);
  }
  Frames frames = by_value(table, table.has("frame") ? "frame" : "time");
  in_blocks_ = starts.size() > 1 && frames.count == 1;
  counts_frames_ = in_blocks_ || starts.size() == 1;
  if (in_blocks_) {
    frames =
        from_starts(starts, rows, fmt::format("a second block starts on line {}", blocks_[1].line));
  }
  if (frames.count == 1) frames = by_blanks(table, after_blanks_);
  if (frames.count == 1) frames = by_ids(table);
  FileFrames found{{}, frames.count, frames.cause, frames.cause.substr(0, frames.cause.rfind(' '))};
  if (frames.count == 1) return found;
  rows_.resize(frames.count);
  for (std::size_t row = 0; row < rows; ++row) rows_[frames.of_row[row]].push_back(row);
  // A count of all the rows fits no excerpt.
  const bool can_be_cut =
      std::ranges::is_sorted(frames.of_row) && !missed_count(0, {rows_[0].size()}) &&
      std::none_of(rows_.begin(), rows_.end() - 1, [](const auto& frame) { return frame.empty(); });
  for (std::size_t k = 0; can_be_cut && k < frames.count; ++k)
    found.last_lines.push_back(rows_[k].empty() ? table.lines.back()
                                                : table.lines[rows_[k].back()]);
  return found;
}

Table Blocks::frame(const Table& whole, std::size_t index, std::size_t number) const {
  Table table = rows_.empty() ? whole : whole.excerpt(rows_[index]);
  if (const auto count = missed_count(index, {table.rows(), whole.rows()})) {
    throw InputError(fmt::format(
        "{}: line {} gives a count of {}, but there are {} rows. If the file is whole, pass "
        "--skip-lines with the number of lines above its header or first disk",
        table.source, count->line, count->value, table.rows()));
  }
  if (const auto repeat = repeated_id(table, 0)) {
    table.fail_at(repeat->first,
                  fmt::format("the id {} is on line {} too, so these rows may be several frames. "
                              "Add a column \"frame\", or pass over the ids with --columns",
                              shown(table.ids[repeat->first]), table.lines[repeat->second]));
  }
  const std::vector<double>* numbers = table.find("frame");
  if (numbers != nullptr && !numbers->empty()) table.findings.step = numbers->front();
  if (!rows_.empty() && table.findings.step && table.findings.step != static_cast<double>(number)) {
    table.note(fmt::format("frames are counted from 0, so this one has {} under {}",
                           *table.findings.step, shown(table.heading_of("frame"))));
  }
  table.consume("frame");
  return table;
}

}  // namespace peanut::io
