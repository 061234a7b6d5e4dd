// The tuned constants that both equations of the plane share: which pairs are close, and the orders
// of each level. docs/structure.md explains the cases beside them.
#pragma once

/// These set what a level resolves, which its change from the one below takes for granted.
namespace peanut::accuracy {

/// The widest gap of a close pair, in radii. Wider gaps cost less in modes than in corrections.
inline constexpr double close_gap = 0.2;  // headline
/// From about these close pairs per disk, they span the packing. Pockets then drive much fluid
/// through their widest gaps, which calls for correcting those too.
inline constexpr double crowded_from = 1.5;       // jammed
inline constexpr double crowded_close_gap = 0.3;  // jammed
/// The decay from one mode to the next that a level's eight more modes are made for: that of equal
/// disks at the narrowest gap that is not a close pair's.
inline constexpr double usual_rate = 0.44;  // container 58
/// Gaps and loads act as poles of several orders, whose terms first grow. So only this share of a
/// pole's rate of decay counts.
inline constexpr double pole_share = 0.8;  // conduction 291
/// Of the pairs' corrections, in step with what a level's modes resolve.
inline constexpr double decay_per_level = 3.4;  // typed 230
/// Next to a neck, the fourth-order poles of a gap cost a field three digits.
inline constexpr double field_pole_decay = 7;  // plain 3058
/// Tapers for a tighter field would only add rounding within the necks.
inline constexpr double tightest_field = 2e-9;  // plain 3058
/// From a search over tapers, for poles in the gap of equal disks, of a disk and a wall, and of two
/// large disks with a small one in their wedge. A sharper one is lost to rounding.
inline constexpr double taper_decay_per_term = 0.33;      // walls 5
inline constexpr double taper_sharpness_per_term = 0.42;  // plain 225
inline constexpr double sharpest_taper = 45;              // plain 190
/// In radii. Any wider, and the tree would count a disk's twin behind a wall as far away.
inline constexpr double widest_twin_gap = 0.8;  // typed 308
/// A thin ring's distant twin carries nothing. But the pair's frame is as distant, and at this gap
/// its rounding reaches 1e-10.
inline constexpr double farthest_twin_gap = 32;  // container 26
/// In epsilons, what rounding does to a stiffness. A gap's goes as its power -5/2, and a centre
/// rounds by a quarter epsilon. A thin ring's, and its distant twin's, are measured against closed
/// forms, for 0.92 to 0.99995 of the container and twins up to 300 radii.
inline constexpr double gap_noise = 0.6;
inline constexpr double ring_noise = 4;
inline constexpr double twin_noise = 25;

}  // namespace peanut::accuracy

/// These change only the work that a solve takes.
namespace peanut::speed {

/// Of the pairs' corrections in inexact products: the cheapest that gain three digits in a cycle,
/// where gaps move little and where they squeeze.
inline constexpr double rough_decay = 5.5;  // headline
inline constexpr double fine_decay = 8;     // jammed
/// The terms of their translations from cells and from disks, likewise. Where a pressure builds up
/// across the packing, the cells carry far larger loads, and need the firm count.
inline constexpr int rough_cell_terms = 12;  // headline
inline constexpr int rough_disk_terms = 14;  // headline
inline constexpr int fine_cell_terms = 16;   // resistance
inline constexpr int fine_disk_terms = 21;   // resistance
inline constexpr int firm_cell_terms = 22;   // permeability
/// The points that share one series when a field is evaluated.
inline constexpr int points_per_cluster = 80;
/// Above this many disks, memory counts for more than the time that it takes to save it.
inline constexpr unsigned large_from = 30000;
/// In radii, a wall's widest gap in the network. The ground's drag stands for any wider.
inline constexpr double widest_wall_gap = 10;

}  // namespace peanut::speed
