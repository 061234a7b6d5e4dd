#include <gtest/gtest.h>

#include <fstream>
#include <numbers>

#include "peanut/peanut.hpp"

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
