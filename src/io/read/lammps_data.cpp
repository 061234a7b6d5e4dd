// LAMMPS data files, after the manual's page on the read_data command.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>

#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

struct AtomStyle {
  std::string_view name;
  std::string_view columns;
};

constexpr auto atom_styles = std::to_array<AtomStyle>({
    {"atomic", "id type x y z"},
    {"sphere", "id type diameter density x y z"},
    {"molecular", "id mol type x y z"},
    {"bond", "id mol type x y z"},
    {"angle", "id mol type x y z"},
    {"charge", "id type q x y z"},
    {"full", "id mol type q x y z"},
});

std::string_view uncommented(std::string_view line) { return line.substr(0, line.find('#')); }

bool next_words(Lines& lines, Cells& words) {
  while (lines.next()) {
    words = words_of(uncommented(lines.text()));
    if (!words.empty()) return true;
  }
  words.clear();
  return false;
}

bool opens_section(const Cells& words) { return words[0][0] >= 'A' && words[0][0] <= 'Z'; }

struct DataFile {
  explicit DataFile(Lines lines);

  std::size_t atoms = 0;
  std::size_t types = 0;
  FileCell cell{{-0.5, -0.5, -0.5}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  /// Each on its title, with the number of its rows.
  std::map<std::string, std::pair<Lines, std::size_t>> sections;

 private:
  void take_header(const Cells& words, const Lines& at);
};

DataFile::DataFile(Lines lines) {
  lines.next();  // the title
  Cells words;
  while (next_words(lines, words) && !opens_section(words)) take_header(words, lines);
  std::size_t* rows = nullptr;
  for (; !words.empty(); next_words(lines, words)) {
    if (!opens_section(words) && rows != nullptr) {
      ++*rows;
      continue;
    }
    const std::string name = fmt::format("{}", fmt::join(words, " "));
    const auto [section, is_new] = sections.try_emplace(name, lines, 0);
    if (!is_new) lines.fail(fmt::format("a second section {}", shown(name)));
    rows = &section->second.second;
  }
  for (const char* name : {"Atoms", "Velocities"}) {
    const auto section = sections.find(name);
    if (section == sections.end() || section->second.second == atoms) continue;
    section->second.first.fail(
        fmt::format("the section {} has {} rows, but the header gives {} atoms", name,
                    section->second.second, atoms));
  }
  if (!sections.contains("Atoms")) lines.fail("the data file ends with no section Atoms");
}

void DataFile::take_header(const Cells& words, const Lines& at) {
  const auto numbers =
      std::ranges::find_if(words, [](const auto& word) { return !parse_number(word); });
  const std::string keyword = fmt::format("{}", fmt::join(numbers, words.end(), " "));
  const auto take = [&](std::ptrdiff_t count) {
    if (numbers - words.begin() != count)
      at.fail(fmt::format("{} needs {} numbers", shown(keyword), count));
    Vec3 values{};
    for (int k = 0; k < count; ++k) values[k] = finite_number(words[k], keyword, at);
    return values;
  };
  if (keyword.empty() || numbers == words.begin())
    at.fail("a line of the header is cut or damaged");
  if (keyword == "atoms") atoms = parse_count(words[0]).value_or(0);
  if (keyword == "atom types") types = parse_count(words[0]).value_or(0);
  if (keyword == "abc origin") cell.origin = take(3);
  if (keyword == "xy xz yz") {
    const auto [xy, xz, yz] = take(3);
    cell.edges[1][0] = xy;
    cell.edges[2][0] = xz;
    cell.edges[2][1] = yz;
  }
  for (std::size_t k = 0; k < 3; ++k) {
    if (keyword == fmt::format("{}vec", "abc"[k])) cell.edges[k] = take(3);
    if (keyword != fmt::format("{0}lo {0}hi", "xyz"[k])) continue;
    const Vec3 bounds = take(2);
    cell.origin[k] = bounds[0];
    cell.edges[k][k] = bounds[1] - bounds[0];
  }
}

/// Whether the rows could be of this style.
bool fits(const DataFile& file, const AtomStyle& style) {
  const Cells columns = words_of(style.columns);
  if (style.name == "sphere" && file.sections.contains("Masses")) return false;
  Lines lines = file.sections.at("Atoms").first;
  Cells words;
  for (std::size_t row = 0; row < file.atoms && next_words(lines, words); ++row) {
    if (words.size() != columns.size() && words.size() != columns.size() + 3) return false;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const std::size_t whole = parse_count(words[k]).value_or(0);
      const bool is_size = columns[k] == "diameter" || columns[k] == "density";
      if ((columns[k] == "type" && (whole == 0 || whole > file.types)) ||
          (columns[k] == "mol" && !parse_count(words[k])) ||
          (is_size && !(parse_number(words[k]).value_or(0) > 0)))
        return false;
    }
  }
  return true;
}

/// From the comment after Atoms, or else from the only style that fits.
Cells columns_of(const DataFile& file) {
  const Lines& title = file.sections.at("Atoms").first;
  const Cells hint = words_of(
      title.text().substr(std::min(title.text().size(), uncommented(title.text()).size() + 1)));
  std::vector<AtomStyle> styles;
  for (const AtomStyle& style : atom_styles) {
    const bool is_new = std::ranges::count(styles, style.columns, &AtomStyle::columns) == 0;
    if (hint.empty() ? is_new && fits(file, style) : hint[0] == style.name) styles.push_back(style);
  }
  if (styles.size() == 1) return words_of(styles[0].columns);
  title.fail(fmt::format(
      "{}. Write \"Atoms # sphere\", atomic or molecular, or name the columns with --columns",
      hint.empty() ? "the file does not tell its atom style"
                   : fmt::format("the atom style {} is not read", shown(hint[0]))));
}

/// The rows of Velocities by their ids, which may come in any order.
std::map<std::string, Cells> velocities_of(const DataFile& file, Cells& headings) {
  const auto section = file.sections.find("Velocities");
  if (section == file.sections.end()) return {};
  std::map<std::string, Cells> velocities;
  Lines lines = section->second.first;
  const bool spins = std::ranges::count(headings, "diameter") > 0;
  const Cells names = words_of(spins ? "vx vy vz omegax omegay omegaz" : "vx vy vz");
  Cells words;
  for (std::size_t row = 0; row < file.atoms && next_words(lines, words); ++row) {
    if (words.size() <= names.size())
      lines.fail(fmt::format("{} cells where a velocity has {}", words.size(), names.size() + 1));
    words.resize(names.size() + 1);
    for (std::size_t k = 0; k < names.size(); ++k) finite_number(words[k + 1], names[k], lines);
    velocities[words[0]].assign(words.begin() + 1, words.end());
  }
  headings.insert(headings.end(), names.begin(), names.end());
  return velocities;
}

}  // namespace

bool looks_like_lammps_data(Lines lines) {
  constexpr std::size_t longest_header = 100;
  bool counts_atoms = false;
  Cells words;
  for (lines.next(); next_words(lines, words) && lines.number() < longest_header;) {
    counts_atoms = counts_atoms || (words.size() == 2 && words[1] == "atoms");
    if (counts_atoms && (words.back() == "types" || words.back() == "xhi")) return true;
  }
  return false;
}

Reading parse_lammps_data(Lines lines, const ReadOptions& options) {
  const DataFile file(lines);
  require_known_names(options.columns);
  if (!options.columns.empty() && std::ranges::count(options.columns, "z") == 0) {
    throw InputError(fmt::format(
        "{}: for a data file, --columns names x, y and z; --plane chooses two", lines.source()));
  }
  Cells headings = options.columns.empty() ? columns_of(file) : options.columns;
  const std::size_t width = headings.size();
  std::map<std::string, Cells> velocities = velocities_of(file, headings);
  lines = file.sections.at("Atoms").first;
  RowReader reader(headings, lines);
  Cells words;
  for (std::size_t row = 0; row < file.atoms && next_words(lines, words); ++row) {
    // Three image flags may follow. A velocity belongs to the listed place, so they are not needed.
    if (words.size() != width && words.size() != width + 3)
      lines.fail(fmt::format("{} cells under {} columns", words.size(), width));
    words.resize(width);
    if (headings.size() > width) {
      const auto velocity = velocities.extract(words[0]);
      if (!velocity) lines.fail(fmt::format("the atom {} has no velocity", shown(words[0])));
      words.insert(words.end(), velocity.mapped().begin(), velocity.mapped().end());
    }
    reader.add(words, lines);
  }
  Reading reading{std::move(reader).finish(), file.cell};
  for (Heading& heading : reading.table.findings.headings)
    heading.quiet = heading.quiet || heading.text == "density";
  reading.table.findings.format = "LAMMPS data";
  reading.table.findings.from_lammps = true;
  return reading;
}

}  // namespace peanut::io
