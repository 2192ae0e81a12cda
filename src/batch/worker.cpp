#include "batch/worker.hpp"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstring>

#include "base/stopwatch.hpp"

namespace texrender {
namespace {

struct Header {
  std::uint64_t code = 0;
  std::uint64_t size = 0;
};

/// Calls `send` or `recv` until all the bytes have gone through; false if the other end has gone.
template <class Transfer>
bool transfer_all(std::size_t size, const Transfer& transfer) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = transfer(done);
    if (count > 0) done += count;
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
  }
  return true;
}

bool send_bytes(int socket, const void* data, std::size_t size) {
  return transfer_all(size, [&](std::size_t done) {
    return send(socket, static_cast<const char*>(data) + done, size - done, MSG_NOSIGNAL);
  });
}

bool receive_bytes(int socket, void* data, std::size_t size) {
  return transfer_all(
      size, [&](std::size_t done) { return recv(socket, static_cast<char*>(data) + done, size - done, 0); });
}

bool send_message(int socket, ExitCode code, const std::string& text) {
  const Header header{static_cast<std::uint64_t>(code), text.size()};
  return send_bytes(socket, &header, sizeof header) && send_bytes(socket, text.data(), text.size());
}

std::optional<Worker::Answer> receive_message(int socket) {
  Header header;
  if (!receive_bytes(socket, &header, sizeof header)) return std::nullopt;
  Worker::Answer message{static_cast<ExitCode>(header.code), std::string(header.size, '\0')};
  if (!receive_bytes(socket, message.text.data(), header.size)) return std::nullopt;
  return message;
}

/// The parent decides what Ctrl-C means. SIGTERM ends a worker, except in the instant of renaming a file.
void obey_only(pid_t parent) {
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGHUP, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(0);
}

/// Ends with `_exit`: the parent's buffers are not ours to flush, and a GL driver is slow to tear down.
[[noreturn]] void answer_tasks(int socket, const std::function<std::string(const std::string&)>& work) noexcept {
  while (const auto task = receive_message(socket)) {
    try {
      send_message(socket, ExitCode::Done, work(task->text));
    } catch (const std::exception& exception) {
      const Error error = as_error(exception);
      send_message(socket, error.code(), error.what());
    }
  }
  _exit(0);
}

Error cannot_start() {
  return machine_error("cannot start a worker process: {}; try fewer --jobs", std::strerror(errno));
}

}  // namespace

Worker::Worker(const std::function<std::string(const std::string&)>& work) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) throw cannot_start();
  socket_ = Descriptor(ends[0]);
  const Descriptor far_end(ends[1]);
  const pid_t parent = getpid();
  process_id_ = fork();
  if (process_id_ < 0) throw cannot_start();
  if (process_id_ > 0) return;
  socket_ = Descriptor();
  obey_only(parent);
  answer_tasks(far_end.get(), work);
}

void Worker::assign(const std::string& task) {
  send_message(socket(), ExitCode::Done, task);  // A dead worker is noticed in `receive`.
}

std::optional<Worker::Answer> Worker::receive() {
  return receive_message(socket());
}

std::string Worker::stop() {
  if (std::exchange(stopped_, true)) return {};
  kill(process_id_, SIGTERM);
  // SIGTERM does not end a process that is stopped, and nothing ends one that is stuck in the kernel.
  constexpr double seconds_before_kill = 1;
  constexpr double seconds_before_leaving = 5;
  const double asked_at = seconds_now();
  int status = 0;
  while (waitpid(process_id_, &status, WNOHANG) == 0 && seconds_now() < asked_at + seconds_before_leaving) {
    if (seconds_now() > asked_at + seconds_before_kill) kill(process_id_, SIGKILL);
    usleep(500);
  }
  if (!WIFSIGNALED(status)) return fmt::format("exit status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return fmt::format("signal {}, {}{}", signal, strsignal(signal),
                     signal == SIGKILL ? "; memory may have run out, so try fewer --jobs" : "");
}

}  // namespace texrender
