// Stokes flow around many nearly touching disks.
#pragma once

#include "peanut/conduction.hpp"
#include "peanut/errors.hpp"
#include "peanut/files.hpp"
#include "peanut/force_chains.hpp"
#include "peanut/gaps.hpp"
#include "peanut/generate.hpp"
#include "peanut/simulate.hpp"
#include "peanut/suspension.hpp"
