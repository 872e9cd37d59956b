#include "platform/watchdog_client.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdlib>
#include <fstream>
#include <mutex>

#include "base/console.hpp"
#include "platform/launcher.hpp"

namespace mg {

WatchdogClient::WatchdogClient() {
  const char* path = std::getenv("MG_EXIT_FILE");
  if (!path || launched_rank() > 0) return;
  path_ = path;
  // An earlier program under the same watchdog may have left its exit code.
  if (truncate(path, 0) != 0) return;
  heartbeat_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any wake;
    while (!wake.wait_for(lock, stop, std::chrono::seconds(1), [&] { return stop.stop_requested(); }))
      utimensat(AT_FDCWD, path_.c_str(), nullptr, 0);
  });
}

int WatchdogClient::report_exit_code(int code) const {
  if (path_.empty()) return code;
  std::ofstream file(path_);
  file << code << '\n';
  file.close();
  return file && code == exit_code::stopped ? exit_code::success : code;
}

}  // namespace mg
