#include "io/read/excerpts.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace peanut::io {
namespace {

struct Style {
  const char* name;
  const char* head;
  /// These two are formats of the frame and the row.
  const char* title;
  const char* row;
  const char* foot;
};

class ExcerptsOf : public testing::TestWithParam<Style> {};

// A reader that fell back on the whole file would give the same frames, so this asks for the cuts.
TEST_P(ExcerptsOf, ALongTextStayShortAndReadAsTheWhole) {
  constexpr std::size_t frames = 6000;
  const auto& [name, head, title, row, foot] = GetParam();
  std::string text = head;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    text += fmt::format(fmt::runtime(title), frame);
    for (int k = 0; k < 4; ++k) text += fmt::format(fmt::runtime(row), frame, k);
    text += foot;
  }
  const ReadOptions options;
  const ParsedFile whole(text, "in", options);
  std::size_t seen = 0;
  std::size_t longest = 0;
  Excerpts excerpts("in", options,
                    [&](const ParsedFile& excerpt, std::size_t begin, std::size_t end) {
                      longest = std::max(longest, excerpt.frames().count);
                      for (const std::size_t index : {begin, end - 1}) {
                        const std::size_t number = seen + index - begin;
                        const Table got = excerpt.table(index, number, frames);
                        const Table expected = whole.table(number, number, frames);
                        EXPECT_EQ(got.lines, expected.lines);
                        EXPECT_EQ(got.values("y"), expected.values("y"));
                        EXPECT_EQ(got.notes, expected.notes);
                      }
                      seen += end - begin;
                    });
  for (std::size_t at = 0; at < text.size(); at += 997) excerpts.add(text.substr(at, 997));
  excerpts.finish();
  EXPECT_EQ(seen, frames);
  EXPECT_LT(longest, frames / 3);
}

INSTANTIATE_TEST_SUITE_P(
    Formats, ExcerptsOf,
    testing::Values(Style{"frames", "frame,x,y\n", "", "{0},{1}.123456789,{0}.5\n", ""},
                    Style{"titles", "", "# time {}\nN = 4\nx y\n", "{1}.123456789 {0}.5\n", ""},
                    Style{"blanks", "x y\r\n", "", "{1}.123456789 {0}.5\r\n", "\r\n"},
                    Style{"ids", "id x y\r", "", "{1} {1}.123456789 {0}.5\r", ""},
                    Style{"xyz", "", "4\n\n", "C {1}.123456789 {0}.5 0\n", ""},
                    Style{"dump", "",
                          "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n4\nITEM: BOX BOUNDS\n0 9\n0 "
                          "9\n0 9\nITEM: ATOMS x y\n",
                          "{1} {0}.5\n", ""}),
    [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace peanut::io
