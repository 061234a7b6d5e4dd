#pragma once

#include "control/shortfall.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

/// The report of a solve, as it stands for its flow or potential, whose boundary `residuals` are by
/// disk. No estimate sees what evaluating a field loses to rounding, so only they vouch for it.
Report field_report(Report report, std::span<const double> residuals, std::span<const Disk> disks,
                    double tolerance, FieldWords words);

}  // namespace peanut
