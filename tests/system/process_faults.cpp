// Preloaded by the tests, so that they can cause events that would otherwise depend on timing.
//   FAULT_CLOCK=file         the clocks are ahead by one second for each byte of this file
//   FAULT_CLOCK_STOPPED      apart from that, the monotonic clock stands still
//   FAULT_FREEZE_RANK=n      this rank suspends itself just before it sends its first results or checkpoint
//   FAULT_LOG_FINALIZE=file  a rank that enters MPI_Finalize creates this file
#include <dlfcn.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/time.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <fstream>

namespace {

template <class... Arguments>
int call_original(const char* name, Arguments... arguments) {
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

// Read once, since MPI changes the environment while other threads read the clock.
const char* const clock_file = std::getenv("FAULT_CLOCK");
const bool is_clock_stopped = std::getenv("FAULT_CLOCK_STOPPED") != nullptr;

time_t seconds_ahead() {
  struct stat status {};
  return clock_file && stat(clock_file, &status) == 0 ? status.st_size : 0;
}

}  // namespace

extern "C" {

int clock_gettime(clockid_t clock, timespec* now) noexcept {
  static const auto original =
      reinterpret_cast<int (*)(clockid_t, timespec*)>(dlsym(RTLD_NEXT, "clock_gettime"));
  const int result = original(clock, now);
  if (clock != CLOCK_MONOTONIC) return result;
  if (is_clock_stopped) *now = {1, 0};
  now->tv_sec += seconds_ahead();
  return result;
}

// bash reads the time through one of these two, depending on its version.
time_t time(time_t* copy) noexcept {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  now.tv_sec += seconds_ahead();
  if (copy) *copy = now.tv_sec;
  return now.tv_sec;
}

int gettimeofday(timeval* now, void* zone) noexcept {
  const int result = call_original("gettimeofday", now, zone);
  now->tv_sec += seconds_ahead();
  return result;
}

/// The kernel does not know the altered clock, so a wait ends early, and its caller reads the clock again.
int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const timespec* end) {
  if (!clock_file) return call_original("pthread_cond_clockwait", condition, mutex, clock, end);
  timespec soon{};
  clock_gettime(CLOCK_REALTIME, &soon);
  const long nanoseconds = soon.tv_nsec + 2'000'000;
  soon = {soon.tv_sec + nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
  return call_original("pthread_cond_clockwait", condition, mutex, clockid_t{CLOCK_REALTIME}, &soon);
}

// MPI's handles are pointers or integers, and either is passed in a register.
// NOLINTNEXTLINE(readability-identifier-naming)
int MPI_Isend(const void* bytes, int count, void* type, int rank, int tag, void* comm, void* request) {
  static int sends = 0;  // the first is the request for work
  const char *chosen = std::getenv("FAULT_FREEZE_RANK"), *own = std::getenv("OMPI_COMM_WORLD_RANK");
  if (chosen && own && std::strcmp(chosen, own) == 0 && ++sends == 2) std::raise(SIGSTOP);
  return call_original("MPI_Isend", bytes, count, type, rank, tag, comm, request);
}

int MPI_Finalize() {  // NOLINT(readability-identifier-naming)
  if (const char* log = std::getenv("FAULT_LOG_FINALIZE")) std::ofstream(log) << "entered\n";
  return call_original("MPI_Finalize");
}
}
