#include <algorithm>

#include "base/path.hpp"
#include "base/text.hpp"
#include "report/formats.hpp"
#include "report/pictures.hpp"

namespace texrender {
namespace {

std::string escaped(std::string_view text) {
  std::string xml;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': xml += "&amp;"; break;
      case '<': xml += "&lt;"; break;
      case '>': xml += "&gt;"; break;
      case '"': xml += "&quot;"; break;
      case '\n': xml += "&#10;"; break;
      default: xml += c;
    }
  }
  return xml;
}

/// The actual picture comes first, since GitLab shows only one.
std::vector<std::string> attachments(const Result& result, const RunResults& run,
                                     const std::string& report_folder) {
  std::vector<std::string> paths;
  for (const char* role : {"actual", "expected", "heat"}) {
    if (!std::ranges::contains(result.pictures, role)) continue;
    paths.push_back(path_in(report_folder, picture_path(result.name, role)));
  }
  if (!paths.empty() || result.code != ExitCode::Differs) return paths;
  const bool has_golden = result.status != Status::Missing;
  if (run.is_of_pictures && (result.verdict || !has_golden)) paths.push_back(result.input);
  if (has_golden) paths.push_back(result.output);
  return paths;
}

std::string test_case(const Result& result, const std::vector<std::string>& attached) {
  std::string xml = fmt::format("    <testcase classname=\"texrender\" name=\"{}\" file=\"{}\" time=\"{:.3f}\">\n",
                                escaped(result.name), escaped(result.input), result.seconds);
  if (result.code != ExitCode::Done) {
    xml += fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n",
                       result.status == Status::Error ? "error" : "failure", name_of(result.status),
                       escaped(result.message), escaped(explanation(result)));
  }
  if (result.status == Status::Skipped) xml += "      <skipped message=\"unchanged since it passed\"/>\n";
  if (!attached.empty()) {
    xml += "      <system-out>\n";
    for (const std::string& path : attached) xml += fmt::format("[[ATTACHMENT|{}]]\n", escaped(path));
    xml += "</system-out>\n";
  }
  if (!result.warnings.empty()) {
    xml += fmt::format("      <system-err>{}</system-err>\n", escaped(join(result.warnings, "\n")));
  }
  return xml + "    </testcase>\n";
}

}  // namespace

std::string to_junit(const RunResults& run, const std::string& report_folder) {
  const std::string totals =
      fmt::format(R"(name="texrender" tests="{}" failures="{}" errors="{}" time="{:.3f}")", run.results.size(),
                  run.count(Status::Failed) + run.count(Status::Missing), run.count(Status::Error), run.seconds);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0} skipped=\"{1}\">\n", totals,
      run.count(Status::Skipped));
  for (const Result& result : run.results) xml += test_case(result, attachments(result, run, report_folder));
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace texrender
