#include "report/junit.hpp"

#include "base/text.hpp"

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

std::string test_case(const Result& result) {
  std::string xml = fmt::format("    <testcase classname=\"texrender\" name=\"{}\" file=\"{}\" time=\"{:.3f}\">\n",
                                escaped(result.name), escaped(result.input), result.seconds);
  if (result.code != ExitCode::Done) {
    xml += fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n",
                       result.status == Status::Error ? "error" : "failure", name_of(result.status),
                       escaped(result.message), escaped(explanation(result)));
  }
  if (!result.warnings.empty()) {
    xml += fmt::format("      <system-err>{}</system-err>\n", escaped(join(result.warnings, "\n")));
  }
  return xml + "    </testcase>\n";
}

}  // namespace

std::string to_junit(const Run& run) {
  const std::string totals =
      fmt::format(R"(name="texrender" tests="{}" failures="{}" errors="{}" time="{:.3f}")", run.results.size(),
                  run.count(Status::Failed) + run.count(Status::Missing), run.count(Status::Error), run.seconds);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0} skipped=\"0\">\n", totals);
  for (const Result& result : run.results) xml += test_case(result);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace texrender
