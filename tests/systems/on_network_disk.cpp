// Usage: on_network_disk ERRNO QUOTA COMMAND...
// Runs a command as if on NFS or Cray's DVS: flock fails with ERRNO, and fallocate is not offered.
// A write at or beyond the offset QUOTA fails too. The kernel does the refusing, so the C library's
// own ways round it come into play.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <string>

namespace {

constexpr int cannot_mock = 77;

sock_filter load(std::size_t offset) {
  return BPF_STMT(BPF_LD | BPF_W | BPF_ABS, static_cast<unsigned>(offset));
}
sock_filter skip_unless(unsigned call) { return BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1); }
sock_filter refuse(unsigned error) { return BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error); }

}  // namespace

int main(int argc, char** argv) {
  if (argc < 4) return 2;
  const auto lock_error = static_cast<unsigned>(std::stoul(argv[1]));
  const auto quota = static_cast<unsigned>(std::stoul(argv[2]));
  auto filter = std::to_array<sock_filter>({
      load(offsetof(seccomp_data, nr)),
      skip_unless(SYS_flock),
      refuse(lock_error),
      skip_unless(SYS_fallocate),
      refuse(EOPNOTSUPP),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_pwrite64, 1, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_pwritev, 0, 3),
      load(offsetof(seccomp_data, args[3])),  // The low half of the offset.
      BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, quota, 0, 1),
      refuse(EDQUOT),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  });
  const sock_fprog program{filter.size(), filter.data()};
  if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    return cannot_mock;
  }
  ::execvp(argv[3], argv + 3);
  std::perror(argv[3]);
  return 1;
}
