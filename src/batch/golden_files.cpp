// Golden tests of pictures that something else has made.
#include <future>

#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "batch/golden.hpp"
#include "report/pictures.hpp"

namespace texrender {
namespace {

/// With a core to spare, the first frame is decoded beside the golden's.
Frames frames_read_ahead(const Bytes& file, const std::string& name) {
  Frames all = frames_of(file, name);
  if (thread_limit() == 1) return all;
  return {all.count, [rest = all.next, first = std::async(all.next).share()]() mutable {
            return first.valid() ? Image(std::exchange(first, {}).get()) : rest();
          }};
}

Comparison hold_file_to_golden(std::vector<std::string> accepting_arguments, const GoldenTest& test,
                               Result& result) {
  for (const std::string& path : {result.input, result.output}) FileReader(test.root).stamp(path);
  const std::string name = picture_file_name(result.input);
  const Bytes file = read_picture_file(result.input);
  if (file.empty()) frames_of(file, name).next();  // Throws the decoder's error for an empty file.
  return hold_to_golden({.stored = file,
                         .frames = [&] { return frames_read_ahead(file, name); },
                         .write = [&](const std::string& golden) { write_file(golden, file, Durability::OnDisk); },
                         .accepting_arguments = std::move(accepting_arguments)},
                        test, result);
}

/// The glob that matches this name and no other.
std::string literal_glob(const std::string& name) {
  std::string glob = name.starts_with('-') ? "\\" : "";
  for (const char letter : name) {
    if (std::string_view("\\*?[").contains(letter)) glob += '\\';
    glob += letter;
  }
  return glob;
}

/// An update cannot put this right, as it deletes nothing.
void fail_for_want_of_a_picture(const GoldenTest& test, Result& result) {
  result.status = Status::Failed;
  result.code = ExitCode::Differs;
  result.message = fmt::format("there is no picture {}; if that is right, delete {}", result.input, result.output);
  if (test.report_folder.empty()) return;
  FileReader(test.root).stamp(result.output);
  result.pictures =
      save_pictures(test.report_folder,
                    {.expected = frames_of(read_picture_file(result.output), result.output).next()}, result.name);
}

}  // namespace

Comparison compare_files(const GoldenTest& test, Result& result) {
  if (result.output != "-" && !test.update) FileReader().require(result.output);
  Comparison comparison = hold_file_to_golden(
      {"compare", path_argument(result.output), path_argument(result.input), "--update"}, test, result);
  if (result.status == Status::Error) throw Error(result.code, result.message);
  if (result.input == "-" || result.output == "-") result.accept_command.clear();
  return comparison;
}

RunResults compare_folders(const RunPlan& plan, const GoldenTest& test, const std::string& actual_folder) {
  const InputWork work = [&](const Input& input, Result& result) {
    try {
      if (stamp_of(input.path).kind == FileStamp::Kind::Missing) return fail_for_want_of_a_picture(test, result);
      hold_file_to_golden({"compare", path_argument(test.golden_folder), path_argument(actual_folder), "--only",
                           literal_glob(input.name), "--update"},
                          test, result);
    } catch (const Error& error) {
      result.fail(error);
    }
  };
  RunResults run = run_inputs(plan, plan.pool_for(plan.own_inputs().size()), [&] { return InputWork(work); });
  run.is_of_pictures = true;
  return run;
}

}  // namespace texrender
