#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "base/file_reader.hpp"
#include "support/files.hpp"

namespace texrender::testing {

/// Runs the program in a folder of its own. The test program must define TEXRENDER_PROGRAM_FOLDER.
class ProgramTest : public ::testing::Test {
protected:
  /// Starts a shell command in the folder, with the program on its path.
  pid_t start(const std::string& command, int terminal = -1) const {
    const std::string line = fmt::format("cd '{}' && PATH='{}':$PATH && exec >stdout {} && {}", folder.path(),
                                         TEXRENDER_PROGRAM_FOLDER, terminal < 0 ? "2>stderr" : "", command);
    const pid_t process = fork();
    if (process != 0) return process;
    if (terminal >= 0) dup2(terminal, STDERR_FILENO);
    std::signal(SIGINT, SIG_DFL);
    execlp("bash", "bash", "-c", line.c_str(), nullptr);
    _exit(127);
  }

  /// The exit code, or minus the signal.
  int finish(pid_t process) {
    int status = 0;
    waitpid(process, &status, 0);
    out = folder.read("stdout");
    log = exists("stderr") ? folder.read("stderr") : "";
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }

  int run(const std::string& command) { return finish(start(command)); }
  bool exists(const std::string& name) const { return std::filesystem::exists(folder.path(name)); }
  std::vector<std::string> list(const std::string& name) const { return FileReader().list(folder.path(name)); }

  TemporaryFolder folder;
  std::string out;
  std::string log;
};

}  // namespace texrender::testing
