#include <rapidcheck.h>

#include "io/checkpoint.hpp"
#include "io/read/read.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"
#include "support.hpp"

namespace peanut::io {
namespace {

Table parse(const std::string& text, const ReadOptions& options = {}) {
  return parse_table(text, "in", options);
}

void expect_two_disks(const Table& table, const std::string& text) {
  EXPECT_EQ(table.values("x"), (std::vector{0.5, 4.0})) << text;
  EXPECT_EQ(table.values("y"), (std::vector{-1e-3, 2.0})) << text;
  EXPECT_EQ(table.values("radius"), (std::vector{1.0, 1.5})) << text;
}

TEST(Delimited, ReadsTablesAsPeopleSaveThem) {
  for (const std::string text : {
           "x,y,radius\n0.5,-1e-3,1\n4,2,1.5",
           "\xEF\xBB\xBFX\tY\tR\r\n0.5\t-0.001\t1\r\n\r\n4\t2\t1.5\r\n",
           "Disks at x and y, run 3\n\nx;y;diameter;\n0,5;-0,001;2;\n;;;\n4;2;3;\n",
           "# made by hand\n# x y r\n 0.5  -1.0D-3  +1  # the first\n4 2 1.5\n",
           "\"x\",\"y\",\"note\",\"r\"\r\"0.5\",-1e-3,\"a, \"\"b\"\"\",1\r4,2,,1.5\r",
           ",x,y,z,r\n0,0.5,-1e-3,7,1\n1,4,2,7,1.5\n",
       }) {
    expect_two_disks(parse(text), text);
    std::string wide = "\xFF\xFE";
    for (const char c : text.substr(text.starts_with('\xEF') ? 3 : 0)) wide += {c, '\0'};
    expect_two_disks(parse(wide), "UTF-16 " + text);
  }
}

TEST(Delimited, TakesNamesForBareColumns) {
  for (const std::string text :
       {"1 0.5 -1e-3\n1.5 4 2\n", "size,across,up\n1,0.5,-1e-3\n1.5,4,2\n",
        "Outline\n1\n9 0 0\nContent\n2\n1 0.5 -1e-3\n1.5 4 2\n",
        "N = 2 ,L = 9 ,\n{\n1 ,\t0.5 ,\t-1e-3 ,\t\n1.5 ,\t4 ,\t2 ,\t\n}\n"}) {
    expect_two_disks(parse(text, {{.columns = {"r", "x", "y"}}}), text);
  }
  EXPECT_EQ(parse("0,5 1\n3 4,5\n").values("y"), (std::vector{1.0, 4.5}));
}

TEST(Delimited, NamesWhatItCannotRead) {
  EXPECT_REFUSED(parse("x,y\n0,0\n3,abc\n"), "in: line 3: y is \"abc\"");
  EXPECT_REFUSED(parse("x,y\n0,nan\n"), "not a finite number");
  EXPECT_REFUSED(parse("x,y\n1e999,0\n"), "not a finite number");
  EXPECT_REFUSED(parse("x,y,fx\n0,0,1\n3,,1\n"), "line 3: the cell for y is missing");
  EXPECT_REFUSED(parse("x,y\n0,0\n#N/A,3\n"), "line 3");
  EXPECT_REFUSED(parse("x,y\n0,5,1,5\n"), "4 cells under 2 columns");
  EXPECT_REFUSED(parse("x;y\n1,234;0.5\n"), "decimal point");
  EXPECT_REFUSED(parse("x,radius\n0,1\n"), "no column \"y\"");
  EXPECT_REFUSED(parse("x,y,torqe\n0,0,1\n"), "looks like \"torque\"");
  EXPECT_REFUSED(parse("x,y,fx/f0\n0,0,1\n"), "looks like \"fx\"");
  EXPECT_REFUSED(parse("x,y,r,radius\n0,0,1,1\n"), "two columns hold radius");
  EXPECT_REFUSED(parse("x,y,z\n0,0,0\n3,1,1\n"), "line 3: z is 1");
  EXPECT_REFUSED(parse("id,x,y\na,0,0\nTotal,9,9\n"), "line 3: the row \"Total\"");
  EXPECT_REFUSED(parse("x,y\n"), "no rows");
  EXPECT_REFUSED(parse("0 0 1\n3 0 1\n"), "--columns");
  EXPECT_REFUSED(parse("0 oops\n3 0\n"), "line 1");
  EXPECT_REFUSED(parse("x,y\n0," + std::string(longest_line, '1')), "longer than the limit");
  EXPECT_EQ(parse("x,y,mass\n0,0,1\n").notes.size(), 1U);
}

TEST(Dump, ReadsScaledCoordinatesInATiltedCell) {
  const std::string head =
      "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS xy xz yz pp pp pp\n"
      "-1 11 -2\n2 10 0\n-0.5 0.5 0\nITEM: ATOMS id type xs ys\n";
  const std::string text = head + "2 1 0 0\n1 2 0 1\n" + head + "2 1 0.5 0.5\n1 2 0.25 1\n";
  const Table table = parse(text, {{.type_radius = {{"1", 0.5}, {"2", 0.7}}, .frame = -1}});
  EXPECT_EQ(table.values("x"), (std::vector{5.0, 1.5}));
  EXPECT_EQ(table.values("y"), (std::vector{6.0, 10.0}));
  EXPECT_EQ(table.values("radius"), (std::vector{0.5, 0.7}));
  EXPECT_EQ(table.ids, (Cells{"2", "1"}));
  EXPECT_EQ(table.box.value_or(Box{}).tilt, -2);
  EXPECT_REFUSED(parse(text), "--frame");
  EXPECT_REFUSED(parse(text, {{.frame = 2}}), "no --frame 2");
  EXPECT_REFUSED(parse(head + "2 1 0 0\n"), "after 1 of its 2 rows");
  EXPECT_REFUSED(parse(text, {{.type_radius = {{"1", 0.5}}, .frame = 0}}),
                 "type \"2\" has no radius");
}

TEST(Xyz, ReadsPlainAndExtendedFiles) {
  const std::string text =
      "2\nnote=\"a Lattice=b\" Properties = species:S:1:pos:R:3:radius:R:1 "
      "Lattice=[[9,0,0],[1,8,0],[0,0,1]]\nA 0.5 -1e-3 0 1\nB 4 2 0 1.5\n";
  expect_two_disks(parse(text), text);
  EXPECT_EQ(parse(text).box.value_or(Box{}).ly, 8);
  const std::string plain = "2\n\nA 0.5 -1e-3 0\nB 4 2 0\n";
  expect_two_disks(parse(plain, {{.type_radius = {{"A", 1}, {"B", 1.5}}}}), plain);
}

TEST(Formats, ReadBackEveryBitTheyWrite) {
  const auto property = [](double x, double y, const std::string& label) {
    Table table = disk_table(std::vector<Disk>{{{x, y}, 1e-7 + std::abs(y)}}, Box{3, 4, -1});
    table.ids = {label};
    for (const Format format :
         {Format::csv, Format::tsv, Format::dump, Format::xyz, Format::gsd, Format::vtk}) {
      const Table read = parse(format_table(table, format));
      for (const Column& column : table.columns)
        RC_ASSERT(read.values(column.name) == column.values);
      if (format == Format::csv || format == Format::tsv || format == Format::gsd)
        RC_ASSERT(read.ids == table.ids);
    }
  };
  setenv("RC_PARAMS", "seed=1", 1);
  EXPECT_TRUE(rc::check([&] {
    const auto letters = rc::gen::elementOf(std::string("a1 ,;\"'=+-@#"));
    property(*rc::gen::arbitrary<double>(), *rc::gen::arbitrary<double>() / 3,
             *rc::gen::container<std::string>(letters));
  }));
}

TEST(Formats, KeepAFormulaAsText) {
  Table table = disk_table(std::vector<Disk>(2), {});
  table.ids = {"=1+1", "-5"};
  EXPECT_EQ(format_table(table, Format::csv), "x,y,radius,id\n0,0,1,'=1+1\n0,0,1,-5\n");
}

TEST(Checkpoint, ReadsBackAndRefusesAnyChangedByte) {
  const Checkpoint written{
      42, 3, true, {}, {0.1, {{{1.0 / 3, 2}, 1}}, {0.7}, Box{5, 6, 1}, 0.01, 0.05}};
  const std::string text = format_checkpoint(written);
  EXPECT_EQ(parse_checkpoint(text, "run").snapshot.disks[0].center.x, 1.0 / 3);
  for (std::size_t k = 0; k < text.size(); ++k) {
    std::string damaged = text;
    ++damaged[k];
    EXPECT_REFUSED(parse_checkpoint(damaged, "run"), "run: the checkpoint is damaged");
  }
}

}  // namespace
}  // namespace peanut::io
