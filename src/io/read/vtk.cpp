// Points with data in VTK's legacy text format, after the file-format chapter of its user guide.
#include <fmt/format.h>

#include <algorithm>

#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

/// The words of a text, across its lines.
class Words {
 public:
  explicit Words(Lines lines) : lines_(lines) {}

  /// Empty at the end.
  std::string_view peek() {
    while (rest_.empty() && lines_.next_filled()) rest_ = trimmed(lines_.text());
    return rest_.substr(0, rest_.find_first_of(" \t"));
  }
  std::string take() {
    const std::string_view word = peek();
    if (word.empty()) lines_.fail("the file ends within a block");
    rest_ = trimmed(rest_.substr(word.size()));
    return std::string(word);
  }
  std::size_t count() {
    const std::string word = take();
    const std::optional<std::size_t> value = parse_count(word);
    if (!value || *value > largest_file) lines_.fail(fmt::format("{} is not a count", shown(word)));
    return value.value_or(0);
  }
  /// What is left of the current line.
  Cells take_line() { return words_of(std::exchange(rest_, {})); }
  [[nodiscard]] const Lines& at() const { return lines_; }

 private:
  Lines lines_;
  std::string_view rest_;
};

/// An array with an entry for each point.
struct PointArray {
  std::size_t width;
  Words start;
};

struct VtkPoints {
  std::size_t count = 0;
  Cells headings;
  std::vector<PointArray> arrays;

  void add(const std::string& name, std::size_t width, Words& words, bool wanted) {
    if (width == 0 || width > 100)
      words.at().fail(fmt::format("an array has {} components", width));
    if (wanted) arrays.push_back({width, words});
    for (std::size_t k = 0; wanted && k < width; ++k) {
      const std::string part = width <= 3 ? std::string(1, "xyz"[k]) : std::to_string(k);
      headings.push_back(width == 1     ? name
                         : name.empty() ? part
                                        : fmt::format("{}.{}", name, part));
    }
    for (std::size_t k = 0; wanted && k < width * count; ++k) words.take();
  }
};

VtkPoints find_arrays(Words words) {
  VtkPoints points;
  bool of_points = false;
  while (!words.peek().empty()) {
    const std::string keyword = words.take();
    if (keyword == "POINTS" && points.arrays.empty()) {
      points.count = words.count();
      words.take();
      points.add("", 3, words, true);
    } else if (keyword == "POINT_DATA" || keyword == "CELL_DATA") {
      of_points = keyword == "POINT_DATA";
    } else if (keyword == "SCALARS" || keyword == "VECTORS") {
      const Cells line = words.take_line();
      if (line.size() < 2) words.at().fail(keyword + " needs a name and a type");
      if (words.peek() == "LOOKUP_TABLE") words.take_line();
      const std::size_t width = line.size() > 2 ? parse_count(line[2]).value_or(0) : 1;
      points.add(line[0], keyword == "VECTORS" ? 3 : width, words, of_points);
    } else if (keyword == "FIELD" && of_points) {
      words.take();
      for (std::size_t left = words.count(); left > 0; --left) {
        const std::string name = words.take();
        const std::size_t width = words.count();
        if (words.count() != points.count)
          words.at().fail("an array lacks an entry for each point");
        words.take();
        points.add(name, width, words, true);
      }
    }
  }
  if (points.headings.empty() || points.headings[0] != "x")
    words.at().fail("the VTK file lists no POINTS, as a grid does not");
  return points;
}

/// Our own files have "box LX LY TILT origin X Y" in their title, or "channel" in place of "box".
std::optional<FileCell> cell_in_title(const Lines& title) {
  const Cells words = words_of(title.text());
  if (words.size() < 8 || words[0] != "Peanut" || (words[1] != "box" && words[1] != "channel"))
    return {};
  const auto number = [&](int k) { return finite_number(words[k], "the box", title); };
  return FileCell{{number(6), number(7), 0},
                  {{{number(2), 0, 0}, {number(4), number(3), 0}}},
                  {true, words[1] == "box", true}};
}

}  // namespace

bool looks_like_vtk(Lines lines) {
  return lines.next_filled() && lines.text().starts_with("# vtk DataFile");
}

Reading parse_vtk(Lines lines, const ReadOptions& options) {
  lines.next_filled();
  lines.next();
  const std::optional<FileCell> cell = cell_in_title(lines);
  if (!lines.next_filled() || trimmed(lines.text()) != "ASCII")
    lines.fail("only the ASCII form of legacy VTK is read");
  VtkPoints points = find_arrays(Words(lines));
  require_known_names(options.columns);
  RowReader reader(options.columns.empty() ? points.headings : options.columns, lines);
  for (std::size_t row = 0; row < points.count; ++row) {
    Cells cells;
    for (auto& [width, words] : points.arrays) {
      for (std::size_t k = 0; k < width; ++k) cells.push_back(words.take());
    }
    reader.add(cells, points.arrays[0].start.at());
  }
  Reading reading{std::move(reader).finish(), cell, renamed_axes(points.headings, options.columns)};
  reading.table.findings.format = "legacy VTK";
  return reading;
}

}  // namespace peanut::io
