// Where a file and the options do not quite agree.
#pragma once

#include "job.hpp"

namespace peanut::cli {

/// Adds notes to the job's table.
void note_doubts(const Arguments& arguments, Job& job);

/// Throws InputError if columns that were passed over may be what should drive the disks.
void require_drive(const Arguments& arguments, const Job& job);

}  // namespace peanut::cli
