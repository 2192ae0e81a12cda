// `texrender serve`. This process only passes lines on, so that it outlives any crash and can always fork.
#include <poll.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/limits.hpp"
#include "base/memory.hpp"
#include "base/text.hpp"
#include "batch/worker.hpp"
#include "cli/command_line.hpp"

namespace texrender {
namespace {

using Message = nlohmann::ordered_json;

std::string on_one_line(const Message& message) {
  return message.dump(-1, ' ', true, Message::error_handler_t::replace);
}

bool is_nested_past(const nlohmann::json& value, int depth) {
  const auto is_deep = [&](const nlohmann::json& item) { return is_nested_past(item, depth - 1); };
  return value.is_structured() && (depth == 0 || std::any_of(value.begin(), value.end(), is_deep));
}

Message parse_request(const std::string& line) {
  if (line.size() > limits::request_bytes)
    throw input_error("the line is past the limit of {} MiB; put the scene in a file", limits::request_bytes >> 20);
  try {
    // Copying a deep value would overflow the stack, and the parser that keeps the keys in order makes copies.
    if (is_nested_past(nlohmann::json::parse(line), limits::json_nesting))
      throw input_error("the request is nested deeper than the limit of {}", limits::json_nesting);
    return Message::parse(line);
  } catch (const Message::exception& error) {
    const std::string_view cause = error.what();
    throw input_error("the line is not JSON: {}", cause.substr(cause.find(' ') + 1, 200));
  }
}

std::vector<std::string> words_of(const Message& request) {
  const auto is_word = [](const Message& word) {
    return word.is_string() && !word.get<std::string>().contains('\0');
  };
  if (!request.contains("args") || !request["args"].is_array() || !std::ranges::all_of(request["args"], is_word))
    throw input_error(
        R"(a request needs "args", a list of texts, as in {{"args": ["scene.json", "--size", "64"]}})");
  for (const auto& member : request.items()) {
    if (member.key() != "id" && member.key() != "args" && member.key() != "scene")
      throw input_error(R"(unknown key {}; a request has "id", "args" and "scene")", excerpt(member.key()));
  }
  return request["args"];
}

/// These start processes or drivers of their own, which they cannot do beside an open context.
bool needs_new_process(const std::vector<std::string>& words) {
  return !words.empty() &&
         (words[0] == "batch" || words[0] == "test" || words[0] == "compare" || words[0] == "devices");
}

std::string device_among(const std::vector<std::string>& words) {
  std::string device;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i].starts_with("--device=")) device = words[i].substr(words[i].find('=') + 1);
    if (i > 0 && words[i - 1] == "--device") device = words[i];
  }
  return device;
}

void replace_stream(int stream, const std::string& contents) {
  const Descriptor file(memfd_create("request", MFD_CLOEXEC));
  if (!file || write_stream(file.get(), as_bytes(contents)) != 0 || dup2(file.get(), stream) < 0)
    throw machine_error("cannot hold the request in memory: {}", std::strerror(errno));
  lseek(stream, 0, SEEK_SET);
}

void bind_request(Arguments& arguments, const std::string& root) {
  if (arguments.watch) throw input_error("--watch never ends, so it cannot be a request");
  for (const std::string& output : {arguments.output, arguments.conversion.output, arguments.bake.output}) {
    if (output == "-") throw input_error("standard output carries the replies; name a file after -o");
  }
  arguments.print.json = arguments.print.quiet = true;
  FileReader confined(root);
  for (const std::string& path : arguments.paths) confined.stamp(path == "-" ? root : path);
  if (arguments.render.root.empty()) arguments.render.root = root;
  confined.stamp(arguments.render.root);
}

/// Runs in the worker. The reply is the exit code as one digit, and then what --json printed.
std::string carry_out(const std::string& line, const std::string& root) {
  const Message request = Message::parse(line);
  const std::vector<std::string> words = words_of(request);
  const Document document = parse_document(line, "<request>", "");  // As strict as it is with a file.
  const JsonMember* scene = document.root.member("scene");
  replace_stream(STDIN_FILENO, scene != nullptr ? scene->value.text() : "");
  replace_stream(STDOUT_FILENO, "");
  release_free_memory_at_times();
  const ExitCode code = run_command_line(words, [&](Arguments& arguments) {
    bind_request(arguments, root);
    if (!needs_new_process(words))
      lasting_session(arguments.render).open_soon();  // With shaders that are optimised.
  });
  lseek(STDOUT_FILENO, 0, SEEK_SET);
  return fmt::format("{}{}", static_cast<int>(code),
                     as_text(read_stream(STDOUT_FILENO, "the result", FileReader::no_limit)));
}

/// `convert` prints an object for each input.
Message result_in(const std::string& printed) {
  Message results = Message::array();
  for (std::istringstream text(printed); !(text >> std::ws).eof();) text >> results.emplace_back();
  return results.size() == 1 ? results[0] : results;
}

bool is_readable(int descriptor, std::optional<double> seconds) {
  const double start = seconds_now();
  for (pollfd event{.fd = descriptor, .events = POLLIN};;) {
    const int count =
        poll(&event, 1, seconds ? static_cast<int>(std::max(start + *seconds - seconds_now(), 0.0) * 1000) : -1);
    if (count >= 0) return count > 0;
  }
}

class Server {
public:
  explicit Server(const Arguments& arguments) : root_(arguments.render.root), timeout_(arguments.timeout) {}

  std::string answer(const std::string& line) {
    Message reply{{"id", nullptr}};
    try {
      const Message request = parse_request(line);
      if (request.contains("id")) reply["id"] = request["id"];
      const std::string text = pass_on(line, words_of(request));
      reply["exit_code"] = text[0] - '0';
      const Message& result = reply["result"] = result_in(text.substr(1));
      if (text[0] != '0' && result.contains("message")) reply["message"] = Message(result["message"]);
    } catch (const std::exception& exception) {
      const Error error = as_error(exception);
      reply = {{"id", reply["id"]}, {"exit_code", static_cast<int>(error.code())}, {"message", error.what()}};
    }
    if (reply["exit_code"] == static_cast<int>(ExitCode::MachineFailed))
      lasting_.reset();  // Its context may be lost.
    return on_one_line(reply) + "\n";
  }

private:
  std::string pass_on(const std::string& line, const std::vector<std::string>& words) {
    std::optional<Worker> single;
    std::optional<Worker>& worker = needs_new_process(words) ? single : lasting_;
    // A process has one driver. An idle worker has something to say only if it has died.
    if (&worker == &lasting_ && std::exchange(device_, device_among(words)) != device_among(words)) worker.reset();
    if (!worker || is_readable(worker->socket(), 0))
      worker.emplace([this](const std::string& task) { return carry_out(task, root_); });
    worker->assign(line);
    if (!is_readable(worker->socket(), timeout_))
      throw machine_error("timed out after {} s (--timeout)", timeout_.value_or(0));
    const std::optional<Worker::Answer> answer = worker->receive();
    if (!answer) throw machine_error("the rendering process crashed ({})", worker->stop());
    if (answer->code != ExitCode::Done) throw Error(answer->code, answer->text);
    return answer->text;
  }

  std::string root_;
  std::optional<double> timeout_;
  std::optional<Worker> lasting_;
  std::string device_;
};

}  // namespace

ExitCode run_serve(const Arguments& arguments) {
  const FileReader confined(arguments.render.root);  // Refuses a root that is no folder.
  Server server(arguments);
  std::string line;
  for (int letter = 0; (letter = getchar_unlocked()) != EOF || !line.empty();) {
    if (letter == '\n' || letter == EOF) {
      print_text(server.answer(std::exchange(line, {})));
    } else if (line.size() <= limits::request_bytes) {
      line += static_cast<char>(letter);
    }
  }
  if (std::ferror(stdin) != 0) throw machine_error("cannot read standard input: {}", std::strerror(errno));
  return ExitCode::Done;
}

}  // namespace texrender
