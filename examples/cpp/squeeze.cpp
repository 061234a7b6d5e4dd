// The force that it takes to push two disks together.
#include <iostream>
#include <peanut/peanut.hpp>

int main() {
  const std::vector<peanut::Disk> disks{{{-1.005, 0}}, {{1.005, 0}}};
  const std::vector<peanut::Motion> motions{{{1, 0}}, {{-1, 0}}};
  const peanut::Suspension suspension(disks, {.tolerance = 1e-6});
  const peanut::Solution solution = suspension.resistance(motions);
  std::cout << "force " << solution.loads[0].force.x << '\n';
  return solution.report.converged ? 0 : 1;
}
