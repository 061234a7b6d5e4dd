#include "io/read/names.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <set>

#include "io/read/units.hpp"
#include "io/text.hpp"
#include "runtime/once.hpp"

namespace peanut::io {
namespace {

// All headings below are in lower case, without punctuation.

struct Spellings {
  std::string_view name;
  Rank rank;
  std::string_view headings;
};

constexpr auto scalar_names = std::to_array<Spellings>({
    {"radius", Rank::own, "radius r radii"},
    {"radius", Rank::usual, "rad particleradius diskradius discradius"},
    {"radius", Rank::second_choice, "equivalentradius equivradius req"},
    {"diameter", Rank::own, "diameter"},
    {"diameter", Rank::usual, "diameters diam dia particlediameter"},
    {"diameter", Rank::second_choice,
     "d equivalentdiameter equivalentdiameterarea equivdiameter estimateddiameter deq"},
    {"area", Rank::vague, "area"},
    {"fx", Rank::own, "fx forcex"},
    {"fy", Rank::own, "fy forcey"},
    {"vx", Rank::own, "vx velocityx"},
    {"vy", Rank::own, "vy velocityy"},
    {"torque", Rank::own, "torque"},
    {"torque", Rank::usual, "torques tq"},
    {"omega", Rank::own, "omega angularvelocity"},
    {"omega", Rank::usual, "angularvelocities angvel"},
    {"held", Rank::own, "held"},
    {"mass", Rank::second_choice, "masses"},
    {"b1", Rank::own, "b1"},
    {"b2", Rank::own, "b2"},
    {"angle", Rank::own, "angle"},
    {"id", Rank::restored, "inputid"},
    {"id", Rank::own, "id"},
    {"id", Rank::usual, "particleid particleidentifier atomid spotid diskid"},
    {"id", Rank::second_choice, "particle"},
    {"id", Rank::vague, "trackid"},
    {"type", Rank::own, "type"},
    {"type", Rank::usual, "particletype"},
    {"type", Rank::second_choice, "species"},
    {"type", Rank::vague, "element"},
    {"time", Rank::own, "time"},
    {"time", Rank::usual, "positiont"},
    {"time", Rank::vague, "t"},
    {"frame", Rank::own, "frame"},
    {"frame", Rank::usual, "frameno framenumber frameid frameindex"},
    {"frame", Rank::second_choice, "timestep"},
    {"frame", Rank::vague, "step slice snapshot"},
    {"tilt", Rank::own, "tilt"},
    {"lx", Rank::usual, "lx"},
    {"ly", Rank::usual, "ly"},
    {"origin_x", Rank::usual, "originx"},
    {"origin_y", Rank::usual, "originy"},
    {"contact_fx", Rank::own, "contactfx"},
    {"contact_fy", Rank::own, "contactfy"},
    {"contact_torque", Rank::own, "contacttorque"},
    {"joint_fx", Rank::own, "jointfx"},
    {"joint_fy", Rank::own, "jointfy"},
    {"joint_torque", Rank::own, "jointtorque"},
    // scikit-image counts rows before columns.
    {"y", Rank::usual, "centroid0"},
    {"x", Rank::usual, "centroid1"},
    {"z", Rank::usual, "centroid2"},
    // ImageJ's centre of mass.
    {"x", Rank::vague, "xm"},
    {"y", Rank::vague, "ym"},
});

/// The axis follows or precedes each of these stems, and follows the name.
constexpr auto vector_names = std::to_array<Spellings>({
    {"", Rank::usual, "pos position positions center centre centroid coord coords coordinate"},
    {"v", Rank::usual, "vel velo velocity velocities"},
    {"f", Rank::usual, "force forces"},
    {"omega", Rank::usual, "omega"},
    {"omega", Rank::second_choice, "angularvelocity angularvelocities angvel"},
    {"torque", Rank::usual, "tq"},
    {"torque", Rank::second_choice, "torque torques"},
    {"momentum", Rank::usual, "momenta momentum"},
});

constexpr auto optional_names = std::to_array<Spellings>({
    {"voltage", Rank::own, "voltage voltages potential"},
    {"charge", Rank::own, "charge charges q initialcharges"},
    {"conductivity", Rank::own, "conductivity conductivities"},
    {"body", Rank::own, "body"},
    {"mol", Rank::own, "mol molecule molid moleculeid moleculeidentifier"},
});

constexpr std::string_view quiet_names =
    "sxx sxy residual pressure vorticity ix iy iz skip xu yu zu unnamed0";

constexpr std::string_view harmless_names =
    // Simulations
    "mass density mol molecule body q charge proc procp1 index xs ys zs xsu ysu zsu ux uy "
    // trackpy and TrackMate
    "size ecc signal rawmass ep label quality visibility manualspotcolor "
    // ImageJ
    "mean stddev mode min max median perim bx by width height major minor circ ar round feret "
    "feretx ferety feretangle minferet intden rawintden solidity "
    // scikit-image
    "perimeter eccentricity orientation extent bbox0 bbox1 bbox2 bbox3 meanintensity intensitymean";

/// Misspellings of these are refused. Other names change no result, or are too short to tell.
constexpr auto guarded_names = std::to_array<std::string_view>(
    {"radius", "diameter", "fx", "fy", "torque", "vx", "vy", "omega", "held", "b1", "b2", "angle"});

constexpr std::string_view certain_summaries =
    "total totals subtotal grandtotal sum sums mean average avg stddev stdev standarddeviation";
constexpr std::string_view likely_summaries =
    "sd std sem min max minimum maximum median count variance 25% 50% 75%";

std::string squeezed(std::string_view heading) {
  std::string plain = lower_case(heading);
  std::erase_if(plain, [](char c) {
    return c == '_' || c == ' ' || c == '-' || c == '\'' || c == '.' || c == ':';
  });
  return plain;
}

std::set<std::string> set_of(std::string_view words) {
  const Cells cells = words_of(words);
  return {cells.begin(), cells.end()};
}

std::map<std::string, Meaning> all_meanings() {
  std::map<std::string, Meaning> meanings;
  for (const auto& [name, rank, headings] : scalar_names) {
    for (const std::string& heading : words_of(headings))
      meanings.insert({heading, {std::string(name), rank}});
  }
  for (const std::string axis : {"x", "y", "z"}) {
    for (const std::string stem : {"", "v", "f"}) meanings.insert({stem + axis, {stem + axis}});
    for (const auto& [name, rank, stems] : vector_names) {
      const Meaning meaning{std::string(name) + axis, rank};
      for (const std::string& stem : words_of(stems))
        meanings.insert({{stem + axis, meaning}, {axis + stem, meaning}});
    }
  }
  return meanings;
}

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

bool resembles(std::string_view plain, std::string_view name) {
  if (plain.size() > 12) return false;
  if (name.size() == 2) {
    const bool swapped = plain.size() == 2 && plain[0] == name[1] && plain[1] == name[0];
    return swapped || (plain.size() == 3 && plain[0] == name[0] &&
                       (plain[1] == plain[2] || plain[0] == plain[1]) && plain[2] == name[1]);
  }
  return (plain.size() >= 3 && name.starts_with(plain)) ||
         edit_distance(plain, name) <= (name.size() > 5 ? 2 : 1);
}

std::string bare(std::string_view heading) { return squeezed(with_unit(heading).name); }

}  // namespace

Meaning meaning_of(std::string_view heading) {
  const auto& meanings = made_once([] { return all_meanings(); });
  const auto found = meanings.find(bare(heading));
  return found == meanings.end() ? Meaning{} : found->second;
}

std::string_view optional_name(std::string_view heading) {
  for (const auto& [name, rank, headings] : optional_names) {
    if (set_of(headings).contains(bare(heading))) return name;
  }
  return {};
}

std::string_view quantity_of(std::string_view name) {
  return name == "diameter" || name == "area" ? "radius" : name;
}

bool is_quiet(std::string_view heading) {
  const auto& names = made_once([] { return set_of(quiet_names); });
  return squeezed(heading).empty() || names.contains(squeezed(heading));
}

bool is_harmless(std::string_view heading) {
  const auto& names = made_once([] { return set_of(harmless_names); });
  const std::string plain = bare(heading);
  // TrackMate measures each colour channel.
  const bool of_channel = plain.size() > 3 && plain.substr(plain.size() - 3, 2) == "ch";
  return is_quiet(heading) || names.contains(plain) || of_channel;
}

std::string_view resembled_name(std::string_view heading) {
  if (is_harmless(heading)) return {};
  const std::string_view stem = heading.substr(0, heading.find_first_of("([/"));
  const std::string meant = known_name(stem);
  const auto* found = std::ranges::find_if(guarded_names, [&](std::string_view name) {
    return name == meant || resembles(squeezed(stem), name);
  });
  return found == guarded_names.end() ? "" : *found;
}

Summary summary_in(std::string_view cell) {
  const auto& certain = made_once([] { return set_of(certain_summaries); });
  const auto& likely = made_once([] { return set_of(likely_summaries); });
  if (cell.size() < 2 || cell.size() > 24 || (cell[0] <= '9' && !cell.ends_with('%')))
    return Summary::none;
  const std::string plain = squeezed(cell.substr(0, cell.find('(')));
  return certain.contains(plain)  ? Summary::certain
         : likely.contains(plain) ? Summary::likely
                                  : Summary::none;
}

}  // namespace peanut::io
