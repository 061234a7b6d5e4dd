// A file is read as it was meant, or refused.
#include "io/gzip.hpp"
#include "io/read/read.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"
#include "support.hpp"

namespace peanut::io {
namespace {

using Numbers = std::vector<double>;

Table read_text(const std::string& text, const ReadOptions& options = {}) {
  return parse_table(text, "in", options);
}

Numbers sides(const Table& table) {
  const Box box = table.box.value_or(Box{});
  return {box.lx, box.ly, box.tilt, table.origin.x, table.origin.y};
}

bool notes(const Table& table, const std::string& words) {
  return std::ranges::any_of(
      table.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

std::string dump_of(const std::string& bounds, const std::string& names, const std::string& rows) {
  return "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n" +
         std::to_string(std::ranges::count(rows, '\n')) + "\nITEM: BOX BOUNDS " + bounds +
         "ITEM: ATOMS " + names + "\n" + rows;
}

TEST(Frames, AreNeverMerged) {
  const std::vector<std::pair<std::string, Cells>> cases{
      {"x,y,frame\n7,0,5\n0,0,2\n3,0,2\n9,0,5\n11,3,5\n", {}},
      {"id,t,x,y\na,0,0,0\na,.5,7,0\nb,0,3,0\nc,.5,9,0\nd,.5,11,3\n", {}},
      {"frame,x,y\nb.png,0,0\nb.png,3,0\na.png,7,0\na.png,9,0\na.png,11,3\n", {}},
      {"id x y\n1 0 0\n2 3 0\n1 7 0\n2 9 0\n3 11 3\n", {}},
      {"id x y\n1 0 0\n2 3 0\n\n2 7 0\n3 9 0\n4 11 3\n", {}},
      {"x,y\n0,0\n3,0\nx,y\n7,0\n9,0\n11,3\n", {}},
      {"# strain 0.1\n0 0\n3 0\n# strain 0.2\n7 0\n9 0\n11 3\n", {}},
      {"# run 1 of 2\n0 0\n3 0\n# run 2 of 2\n7 0\n9 0\n11 3\n", {}},
      {"Picture number 1\n0 0\n3 0\nPicture number 2\n7 0\n9 0\n11 3\n", {}},
      {"2\n0,0,1\n3,0,1\n3\n7,0,1\n9,0,1\n11,3,1\n", {"x", "y", "r"}},
      {"2\nfirst\n0 0 1\n3 0 1\n3\nsecond\n7 0 1\n9 0 1\n11 3 1\n", {"x", "y", "r"}},
  };
  for (const auto& [text, columns] : cases) {
    SCOPED_TRACE(text);
    const auto read_all = [text = text, columns = columns] { return read_text(text, {columns}); };
    EXPECT_REFUSED(read_all(), "holds 2 frames");
    EXPECT_EQ(read_text(text, {{.columns = columns, .frame = 0}}).values("x"), (Numbers{0, 3}));
    EXPECT_EQ(read_text(text, {{.columns = columns, .frame = -1}}).values("x"),
              (Numbers{7, 9, 11}));
  }
  EXPECT_REFUSED(read_text("0 0\n3 0\n6 0\n\n\n0 9\n3 9\n6 9\n"), "above line 6");
  EXPECT_REFUSED(read_text("id,x,y\n1,0,0\n1,0,9\n2,3,0\n2,3,9\n"),
                 "line 3: the id \"1\" is on line 2");
  EXPECT_EQ(read_text("x,y,T\n0,0,290\n# the second\n3,0,295\n# 6,0,1\n").rows(), 2U);
}

TEST(Rows, ThatAreNoDisksAreNotSolved) {
  const std::string disks = "3 4\n5.6 4.5\n4 7.5\n9 8\n";
  EXPECT_EQ(read_text("4\n12 12\n" + disks).rows(), 4U);
  EXPECT_EQ(read_text(disks).rows(), 4U);
  EXPECT_REFUSED(read_text("12 12\n" + disks), "--skip-lines 1");
  EXPECT_EQ(read_text("12 12\n" + disks, {{.skip_lines = 1}}).rows(), 4U);
  EXPECT_EQ(read_text("12 12\n" + disks, {{.skip_lines = 0}}).rows(), 5U);
  EXPECT_REFUSED(read_text("3 12 12\n3.5 4 1\n7 4 1\n9 9 1\n", {{.columns = {"x", "y", "r"}}}),
                 "like a box");
  EXPECT_REFUSED(read_text("0,1\n0.0,4.0\n3.0,4.5\n9.0,8.0\n"), "the numbers of the columns");
  for (const std::string title : {"7\n", "# N = 7\n", "7 disks\nx y\n", "# np 7\n"})
    EXPECT_REFUSED(read_text(title + disks), "line 1 gives a count of 7, but there are 4 rows");
  EXPECT_REFUSED(read_text("name,x,y\na,0,0\nb,3,0\nAverage:,1.5,9\n"), "line 4: the row");
  EXPECT_REFUSED(read_text("name,x,y\na,0,0\nb,3,0\nmax,3,9\n"), "line 4: the row \"max\"");
  EXPECT_EQ(read_text("name,x,y\nMax,0,0\nMoritz,3,0\n").rows(), 2U);
  EXPECT_REFUSED(read_text("x,y,r\n1,2,1\n5,7,1\n6,9,2\n"), "line 4: the row is the sum");
}

TEST(Sizes, ComeFromTheBestColumn) {
  EXPECT_DOUBLE_EQ(read_text("x,y,Area\n0,0,4\n").values("radius")[0], 2 / std::sqrt(pi));
  EXPECT_EQ(read_text("x,y,area,diam\n0,0,4,5\n").values("radius")[0], 2.5);
  EXPECT_EQ(read_text("x,y,d,r\n0,0,-4,5\n").values("radius")[0], 5);
  EXPECT_FALSE(read_text("x,y,area\n0,0,north\n").has("radius"));
  EXPECT_REFUSED(read_text("x,y,area\n0,0,n/a\n5,0,3\n"), "line 2: the cell for \"area\"");
}

TEST(Units, MustAgree) {
  for (const std::string header : {"x (um),y (\xC2\xB5m),r (microns)", "x/mm,y/mm,r/mm",
                                   "x_px,y_px,r_px", "x,y,r\nmm,mm,mm", "x [m] y [m] r [m]"})
    EXPECT_EQ(read_text(header + "\n1,2,3\n").values("radius"), Numbers{3}) << header;
  for (const std::string header :
       {"x [um],y [um],r [nm]", "x,y,r\n(px),(px),(um)", "x/m,y/m,vx/(mm/s)",
        "x (mm),y (mm),area (px^2)", "x [1e-3 m],y [m],r"})
    EXPECT_REFUSED(read_text(header + "\n1,2,3\n"), "the lengths have different units");
  EXPECT_REFUSED(read_text("x,y,fx (N),fy (pN)\n1,2,3,4\n"), "the forces have different units");
  EXPECT_REFUSED(read_text("x,y,omega (rpm)\n1,2,3\n"), "not in radians");
  EXPECT_DOUBLE_EQ(read_text("x,y,angle (deg)\n1,2,90\n").values("angle")[0], pi / 2);
}

TEST(Layouts, OfOtherToolsAreRead) {
  for (const std::string text :
       {"Here they are:\n```csv\nx,y\n1,2\n4,5\n```\nThat makes 2, 3 were lost.\n",
        "| x | y |\n|--:|:--|\n| 1 | 2 |\n| 4 | 5 |\n", "\"x\",\"y\"\n\"a\",1,2\n\"b\",4,5\n",
        "frame,y,x,frame,particle\n0,2,1,0,0\n0,5,4,0,1\n",
        "x,\"a\nb\",y\n1,\"\n\n7,8\n\",2\n4,,5\n", "x,y,\n1,2,7\n4,5,8\n", "2\n\nA 1 2\nB 4 5\n",
        "2\n\nA 1 2 0 9 9\nB 4 5 0 9 9\n", "x,z\n1,2\n4,5\n", "x,y,z\n7,1,2\n7,4,5\n"}) {
    const Table table = read_text(text);
    EXPECT_EQ(table.values("x"), (Numbers{1, 4})) << text;
    EXPECT_EQ(table.values("y"), (Numbers{2, 5})) << text;
  }
  EXPECT_REFUSED(read_text("x,y,id\n0,0,\"a\n3,0,\"b\n"), "line 2: a quote is not closed");
  EXPECT_REFUSED(read_text("x,y,n\n0,0,\"a\nb\"\n3,?,c\n"), "line 4: y is");
  EXPECT_REFUSED(read_text("x,up,z\n0,0,0\n3,1,0\n"), "no column \"y\"");
  EXPECT_REFUSED(parse_table("2\n\n0 0 0 1\n3 5 0 2\n", "in.xyz"), "--columns");
}

TEST(Vectors, FollowThePlane) {
  const std::string names = "x y z vx vy vz omegax omegay omegaz\n";
  const Table table = read_text(names + "1 5 2 3 0 4 0 7 0\n4 5 6 0 0 0 0 0 0\n");
  EXPECT_EQ(table.values("vy")[0], 4);
  // From x towards z is clockwise about y.
  EXPECT_EQ(table.values("omega")[0], -7);
  EXPECT_EQ(read_text(names + "5 1 2 0 3 4 7 0 0\n5 4 6 0 0 0 0 0 0\n").values("omega")[0], 7);
  const std::string tipped = "x y tqx tqz\n0 0 0 1\n3 0 2 1\n";
  EXPECT_REFUSED(read_text(tipped), "line 3: \"tqx\" is 2");
  ReadOptions without_loads;
  without_loads.needs_loads = false;
  EXPECT_EQ(read_text(tipped, without_loads).rows(), 2U);
  EXPECT_TRUE(
      notes(read_text("x y z\n0 0 0\n3 1 .1\n", {{.plane = "xy"}}), "z runs from 0 to 0.1"));
  EXPECT_EQ(read_text("1\nProperties=pos:R:3:momenta:R:3:masses:R:1\n0 0 0 6 2 0 4\n").values("vx"),
            Numbers{1.5});
}

TEST(Cells, FollowThePlaneAndTheColumns) {
  const std::string slab =
      dump_of("pp pp pp\n1 11\n0 2\n-4 4\n", "id xs ys zs", "1 .5 .5 .25\n2 .25 .5 .75\n");
  for (const ReadOptions& options : {ReadOptions{}, ReadOptions{{.plane = "xz"}},
                                     ReadOptions{{.columns = {"id", "x", "_", "y"}}},
                                     ReadOptions{{.columns = {"id", "x", "y", "z"}}}}) {
    const Table table = read_text(slab, options);
    EXPECT_EQ(sides(table), (Numbers{10, 8, 0, 1, -4}));
    EXPECT_EQ(table.values("x"), (Numbers{6, 3.5}));
    EXPECT_EQ(table.values("y"), (Numbers{-2, 2}));
  }
  const std::string xyz =
      "1\nLattice=\"9 0 0 0 1 0 2 0 7\" Properties=species:S:1:pos:R:3\nX 1 0 3\n";
  EXPECT_EQ(sides(read_text(xyz, {{.columns = {"_", "x", "_", "y"}}})), (Numbers{9, 7, 2, 0, 0}));
  EXPECT_FALSE(read_text(xyz).box) << "one disk does not tell the plane of a slab";
}

TEST(Dump, MovesAVelocityToItsUnwrappedPlace) {
  // Two cells up; just outside and wrapped; just outside and not yet wrapped; inside.
  const std::string text = dump_of("pp pp pp\n0 10\n0 10\n-1 1\n", "xu yu vx",
                                   "0 25 10\n0 10.25 0.5\n3 10.25 20.5\n0 5 10\n");
  EXPECT_EQ(read_text(text, {{}, Gradient{0, 2, 0, 0}}).values("vx"),
            (Numbers{50, 20.5, 20.5, 10}));
  EXPECT_TRUE(notes(read_text(text), "give the shear rate"));
  EXPECT_REFUSED(read_text(text + "ITEM: TIMESTEP\n1\n", {{.frame = -1}}),
                 "line 15: the dump ends");
}

TEST(LammpsData, ReadsEachStyle) {
  const std::string head = "title\n\n2 atoms\n2 atom types\n-1 9 xlo xhi\n0 8 ylo yhi\n";
  const std::string masses = "\nMasses\n\n1 1\n2 1\n";
  for (const std::string& atoms :
       {masses + "\nAtoms\n\n7 1 1 2 0\n3 2 4 5 0\n",
        masses + "\nAtoms # molecular\n\n7 9 1 1 2 0 1 0 0\n3 9 2 4 5 0 0 0 0\n",
        std::string("\nAtoms\n\n7 1 1.5 1 1 2 0\n3 2 1.5 1 4 5 0 # last\n")}) {
    const Table table = read_text(head + atoms + "\nVelocities\n\n3 6 0 0 0 0 0\n7 8 0 0 0 0 0\n");
    EXPECT_EQ(table.values("y"), (Numbers{2, 5})) << atoms;
    EXPECT_EQ(table.values("vx"), (Numbers{8, 6}));
    EXPECT_EQ(table.types, (Cells{"1", "2"}));
    EXPECT_EQ(sides(table), (Numbers{10, 8, 0, -1, 0}));
  }
  EXPECT_REFUSED(read_text(head + "Atoms\n\n7 1 2 1 1 2 0\n3 2 2 1 4 5 0\n"),
                 "does not tell its atom style");
  EXPECT_REFUSED(read_text(head + "Atoms # dipole\n\n7\n3\n"), "\"dipole\" is not read");
  EXPECT_REFUSED(read_text(head + "Atoms # atomic\n\n7 1 1 2 0\n"),
                 "line 7: the section Atoms has 1 rows");
}

TEST(Binary, FilesThatAreCutAreRefusedWithTheirPlace) {
  const Table table = disk_table(std::vector<Disk>{{{1, 2}, 1}, {{4, 5}, 1}}, Box{9, 9, 0});
  const std::string whole = format_table(table, Format::gsd);
  for (std::size_t size = 8; size < whole.size(); ++size)
    EXPECT_REFUSED(read_text(whole.substr(0, size)), "in: byte ");
  const std::string packed = gzip(std::string(100000, 'x')) + gzip("y");
  EXPECT_EQ(gunzip(packed, "in", 100001), std::string(100000, 'x') + 'y');
  EXPECT_REFUSED(gunzip(packed, "in", 100000), "unpacks to more than the limit");
  EXPECT_REFUSED(gunzip(packed.substr(0, 60), "in", 100001), "byte 60: the gzip data is cut");
  std::string damaged = packed;
  ++damaged[damaged.size() - 6];
  EXPECT_REFUSED(gunzip(damaged, "in", 100001), "is damaged");
}

TEST(Foreign, FormatsAreRefusedByName) {
  EXPECT_REFUSED(parse_table(std::string("PK\3\4\0\0", 6), "in.xlsx"), "an Excel workbook");
  EXPECT_REFUSED(read_text(std::string("\x89HDF\r\n\x1A\n\0", 9)), "an HDF5 file");
  EXPECT_REFUSED(read_text("[{\"x\": 1, \"y\": 2}]\n"), "a JSON file");
  EXPECT_REFUSED(read_text("# LF_DEM version 4\n0 1 2 0 3 0\n"), "LF_DEM");
}

}  // namespace
}  // namespace peanut::io
