#include "base/machine.hpp"

#include <sched.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "base/digest.hpp"
#include "base/file_reader.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

std::vector<std::string> lines_in(const std::string& path) {
  std::vector<std::string> lines;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

/// No limit is spelled "max" or -1.
std::optional<double> limit_in(const std::string& path, std::size_t word = 0) {
  const std::vector<std::string> lines = lines_in(path);
  const std::vector<std::string> words = split(lines.empty() ? "" : lines.front(), ' ');
  const auto number = word < words.size() ? parse_number(words[word]) : std::nullopt;
  return number > 0 ? number : std::nullopt;
}

bool has_controller(const std::string& list, const std::string& controller) {
  return std::ranges::contains(split(list, ','), controller);
}

/// The process's group in the hierarchy that has `controller`; version 2 has one hierarchy, and names none.
std::optional<std::string> own_group(const std::string& root, const std::string& controller) {
  for (const std::string& line : lines_in(root + "/proc/self/cgroup")) {
    const std::vector<std::string> fields = split(line, ':');
    if (fields.size() >= 3 && has_controller(fields[1], controller))
      return line.substr(fields[0].size() + fields[1].size() + 2);
  }
  return std::nullopt;
}

/// The folders of the process's group and of its ancestors, as far up as they are mounted. See
/// proc_pid_mountinfo(5).
std::vector<std::string> group_folders(const std::string& root, const std::string& controller) {
  std::vector<std::string> folders;
  const auto group = own_group(root, controller);
  if (!group) return folders;
  for (const std::string& line : lines_in(root + "/proc/self/mountinfo")) {
    const std::vector<std::string> fields = split(line, ' ');
    if (fields.size() < 10) continue;
    const std::string& type = fields[fields.size() - 3];
    if (controller.empty() ? type != "cgroup2" : type != "cgroup" || !has_controller(fields.back(), controller))
      continue;
    const std::string mounted = fields[3] == "/" ? "" : fields[3];
    std::string folder = root + fields[4];
    folders.push_back(folder);
    if (!(*group + "/").starts_with(mounted + "/")) continue;
    for (const std::string& name : split(group->substr(mounted.size()), '/')) {
      if (!name.empty()) folders.push_back(folder += "/" + name);
    }
  }
  return folders;
}

void tighten(std::optional<double>& limit, std::optional<double> amount, std::optional<double> per = 1) {
  if (amount && per) limit = std::min(limit.value_or(HUGE_VAL), *amount / *per);
}

const GroupLimits& own_limits() {
  static const GroupLimits limits = group_limits();
  return limits;
}

}  // namespace

GroupLimits group_limits(const std::string& root) {
  GroupLimits limits;
  for (const std::string& folder : group_folders(root, "")) {
    tighten(limits.cores, limit_in(folder + "/cpu.max"), limit_in(folder + "/cpu.max", 1));
    for (const char* name : {"/memory.max", "/memory.high"}) tighten(limits.bytes, limit_in(folder + name));
  }
  for (const std::string& folder : group_folders(root, "cpu"))
    tighten(limits.cores, limit_in(folder + "/cpu.cfs_quota_us"), limit_in(folder + "/cpu.cfs_period_us"));
  for (const std::string& folder : group_folders(root, "memory"))
    tighten(limits.bytes, limit_in(folder + "/memory.limit_in_bytes"));
  return limits;
}

int available_cores() {
  cpu_set_t set;
  const double cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
  return static_cast<int>(std::ceil(std::min(cores, own_limits().cores.value_or(cores))));
}

std::int64_t available_memory() {
  const double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return static_cast<std::int64_t>(std::min(bytes, own_limits().bytes.value_or(bytes)));
}

std::string program_path() {
  return reinterpret_cast<const char*>(getauxval(AT_EXECFN));  // NOLINT(performance-no-int-to-ptr)
}

const std::string& machine_tag() {
  static const std::string tag = [] {
    std::vector<std::string> marks = lines_in("/proc/sys/kernel/random/boot_id");
    marks.push_back(std::to_string(stamp_of("/proc/self/ns/pid").inode));
    gethostname(marks.emplace_back(256, '\0').data(), 255);
    return digest_of(join(marks, " ")).substr(0, 12);
  }();
  return tag;
}

}  // namespace texrender
