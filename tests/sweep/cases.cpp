#include "sweep/cases.hpp"

#include "sweep/drives.hpp"
#include "sweep/layouts.hpp"
#include "sweep/probes.hpp"
#include "sweep/typed.hpp"

namespace peanut::sweep {

namespace {

Case draw_at_random(std::string_view family, Dice& dice) {
  Case made;
  const bool has_large_disk = family == "container";
  made.options.tolerance =
      std::pow(10.0, -std::round(dice.between(3.5, has_large_disk ? 14.5 : 20.5)) / 2);
  const bool has_walls = family == "walls" || (family == "bodies" && dice.chance(0.2));
  (has_large_disk ? lay_out_large_in_container
   : has_walls    ? lay_out_with_walls
                  : lay_out)(dice, made);
  change_units(dice, made);
  (family == "conduction" ? electrify : drive)(dice, made);
  if (family == "bodies") join(dice, made);
  if (family == "bodies" || has_large_disk) return made;
  // Without the network, more disks or narrower gaps take thousands of iterations.
  if (dice.chance(0.3) && made.disks.size() <= 10 && made.gap >= 1e-3) {
    made.options.network = Network::off;
    made.drive += " unaided";
  }
  return made;
}

}  // namespace

Case draw_case(std::string_view family, std::uint64_t seed) {
  Dice dice(seed);
  Case made = family == "typed" ? draw_typed(dice) : draw_at_random(family, dice);
  made.probes = probes_of(made);
  return made;
}

}  // namespace peanut::sweep
