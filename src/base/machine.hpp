#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace texrender {

/// The tightest limits of this process's control groups and of those above them, in either version of cgroups.
struct GroupLimits {
  std::optional<double> cores;
  std::optional<double> bytes;
};

/// `root` stands before the paths of /proc and /sys.
GroupLimits group_limits(const std::string& root = {});

/// What this process may use, under its affinity mask and its control groups.
int available_cores();
std::int64_t available_memory();

/// The file of this program, also if a loader was started with its name.
std::string program_path();

/// A word that tells this process's numbering of processes from that of other machines and containers.
const std::string& machine_tag();

}  // namespace texrender
