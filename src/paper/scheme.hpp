// The choices of Broms, Tornberg and Barnett, as Options::method and Options::expert make them.
#pragma once

#include "stokes/system/setup.hpp"

namespace peanut::stokes::paper {

/// Whether the options name one of the paper's methods or parameters.
bool is_chosen(const Options& options);

/// Peanut's own unless they do. Throws InputError for unusable parameters. A scheme for `moving`
/// disks keeps its tables from one arrangement to the next.
std::shared_ptr<const Scheme> scheme_for(const Options& options, bool moving = false);

}  // namespace peanut::stokes::paper
