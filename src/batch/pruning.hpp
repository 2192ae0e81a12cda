#pragma once

#include "batch/inputs.hpp"
#include "job/options.hpp"

namespace texrender {

/// Refuses a run of `test --prune` that cannot tell which goldens are left over. `inputs` are all that it found.
void check_pruning(const InputSearch& search, const std::vector<Input>& inputs);

/// Deletes the run's unused goldens, and moves them to its pruned ones. Those that may still be needed stay.
/// It starts threads, so call it when the workers are done.
void prune_goldens(const InputSearch& search, const std::vector<Input>& inputs, const RenderOptions& options,
                   RunResults& run);

}  // namespace texrender
