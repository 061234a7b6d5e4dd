#include <gtest/gtest.h>

#include <fstream>
#include <numbers>

#include "peanut/case_log.hpp"
#include "peanut/job.hpp"
#include "peanut/peanut.hpp"
#include "peanut/recorded_run.hpp"
#include "peanut/runtime.hpp"
#include "peanut/text.hpp"

TEST(Files, GoFromATableToASolutionAndBack) {
  const std::filesystem::path folder = testing::TempDir();
  std::ofstream(folder / "peanut-in.csv") << "id,x,y,diameter,torque,colour\na,1,2,4,48,red\n";
  peanut::DiskFile file = peanut::read_disks(folder / "peanut-in.csv");
  EXPECT_EQ(file.notes.size(), 1U);
  const peanut::Solution solution =
      peanut::Suspension(file.disks, {.viscosity = 3}).solve(file.problem);
  peanut::write_solution(folder / "peanut-out.gsd", file, solution);
  const peanut::DiskFile again = peanut::read_disks(folder / "peanut-out.gsd");
  EXPECT_NEAR(again.problem.motions[0].angular_velocity, 1 / std::numbers::pi, 1e-9);
  EXPECT_EQ(again.ids, file.ids);

  const std::vector<peanut::Vec2> points{{7, 8}};
  peanut::write_flow(folder / "peanut-out.csv", points, solution.flow_at(points));
  EXPECT_EQ(peanut::read_disks(folder / "peanut-out.csv").disks[0].center.y, 8);

  file.box = {9, 8, 1};
  peanut::write_disks(folder / "peanut-out.xyz", file);
  EXPECT_EQ(peanut::read_disks(folder / "peanut-out.xyz").box.value_or(peanut::Box{}).tilt, 1);
  file.ids.emplace_back("b");
  EXPECT_THROW(peanut::write_disks(folder / "peanut-out.xyz", file), peanut::InputError);
  for (const char* name : {"peanut-in.csv", "peanut-out.gsd", "peanut-out.csv", "peanut-out.xyz"})
    std::filesystem::remove(folder / name);
}

namespace peanut {
namespace {

/// The headers for front ends, as the shared library offers them.
class FrontEnd : public testing::Test {
 protected:
  FrontEnd() {
    std::filesystem::create_directory(folder);
    std::ofstream(input) << "x,y\n0,0\n1.9,0\n";
  }
  ~FrontEnd() override { std::filesystem::remove_all(folder); }

  const std::filesystem::path folder = testing::TempDir() + "peanut-front-end";
  const std::string input = folder / "in.csv";
  const JobOptions spin{.defaults = {{"torque", 1}}, .gaps = {.shrink_to_gap = 0.1}};
};

TEST_F(FrontEnd, SolvesAJobAndWritesItsFilesTogether) {
  const ThreadScope threads(1);
  EXPECT_NE(inspect(input).text.find("lines 2 and 3 overlap"), std::string::npos);
  std::string said;
  const Job job(input, spin, [&](const std::string& sentence, bool) { said += sentence; });
  EXPECT_TRUE(said.starts_with("All radii are scaled"));
  EXPECT_NE(job.explain(DiskError({1}, "is odd")).find("line 3 is odd"), std::string::npos);

  const std::string table = folder / "out.csv";
  EXPECT_THROW(check_files(std::vector<FileUse>{{table, "one"}, {table, "two"}}), InputError);
  const Solution solution = Suspension(job.file.disks, job.options).solve(job.file.problem);
  const Grid grid{{0, 2}, {1, 3}, 2, 2};
  Outputs outputs;
  outputs.add_results(table, job.file, solution);
  outputs.add_field(folder / "flow.csv", grid.points(), solution.flow_at(grid.points()));
  EXPECT_FALSE(std::filesystem::exists(table));
  outputs.commit();
  EXPECT_EQ(read_disks(table).problem.loads[1].torque, 1);
  EXPECT_EQ(read_disks(folder / "flow.csv").disks.size(), 4U);
  EXPECT_EQ(force_chains(solution).size(), 1U);
}

TEST_F(FrontEnd, RefusesWhatWouldGiveAWrongOrBrokenFile) {
  EXPECT_THROW(Job(input, {.defaults = {{"torqe", 1}}, .gaps = spin.gaps}), InputError);
  EXPECT_THROW(static_cast<void>(Grid{{0, 0}, {1, 1}, 1, 2}.points()), InputError);
  const std::string table = folder / "out.csv";
  const Flow one_point{{{}}, {0}, {0}};
  EXPECT_THROW(
      Outputs().add_field(table, std::vector<Vec2>(1), one_point, Grid{{0, 0}, {1, 1}, 2, 2}),
      InputError);
  Outputs ragged;
  ragged.add_table(table, {"a", "b"}, 1, [](std::size_t) { return std::vector<std::string>{"1"}; });
  EXPECT_THROW(ragged.commit(), InputError);
  Outputs twice;
  twice.add(table, "one");
  twice.add(folder / "." / "out.csv", "two");
  EXPECT_THROW(twice.commit(), InputError);
  EXPECT_FALSE(std::filesystem::exists(table));
}

TEST_F(FrontEnd, ResumesARunAndSavesItsFramesAsCases) {
  const Job job(input, spin);
  const RunFiles files{.trajectory = folder / "run.xyz", .resume = true};
  for (const double until : {0.1, 0.2}) {
    double reached = -1;
    record_run(
        files, job.file, {until, 0.1}, job.options,
        [&](const RunStatus& earlier) { EXPECT_EQ(earlier.time, until - 0.1); },
        [&](const Frame& frame) { reached = frame.snapshot.time; });
    EXPECT_EQ(reached, until);
  }
  record_run(files, job.file, {0.2, 0.1}, job.options, {}, {});
  const std::string path = CaseLog::path_for(folder / "summary.csv");
  const JobFrames frames(files.trajectory, {});
  frames.for_each(frames.count() + 1, [&](std::size_t frame, const JobFrames::Read& read) {
    const Job later = Job::of_frame(read().bytes, {});
    EXPECT_EQ(later.file.disks[0].radius, job.file.disks[0].radius);
    std::size_t saved = 0;
    CaseLog log(path, {}, CaseLog::Earlier::check, "", [&](CaseLog::Place, std::string_view json) {
      EXPECT_EQ(parse_count(json), saved++);
    });
    EXPECT_EQ(saved, frame);
    log.add(std::to_string(frame));
  });
  EXPECT_EQ(frames.count(), 3U);
  EXPECT_THROW(static_cast<void>(Job::of_frame("cut", {})), Error);
}

}  // namespace
}  // namespace peanut
