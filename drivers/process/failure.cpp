#include "process/failure.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cstdio>
#include <thread>

namespace tutti::process {
namespace {

constexpr double patience_seconds = 2;
constexpr double stagger_seconds = 1;
constexpr double delivery_seconds = 0.3;
constexpr int claim_tag = 1;

template <class Condition>
bool holds_within(double seconds, const Condition& condition) {
  const double deadline = MPI_Wtime() + seconds;
  while (!condition()) {
    if (MPI_Wtime() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

void print_error(const std::string& message, const char* before = "") {
  static_cast<void>(std::fputs(fmt::format("{}error: {}\n", before, message).c_str(), stderr));
}

bool all_have_failed(const parallel::Communicator& ranks) {
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(ranks.handle(), &barrier);
  return holds_within(patience_seconds, [&] {
    int done = 0;
    MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
}

/// Whether this is the one to speak, among the ranks that have failed. Each claims the word by
/// telling all ranks. They take turns, so that few need to; of those who do, the lowest wins.
bool wins_the_word(const parallel::Communicator& ranks) {
  const auto claimed_below = [&](int rank) {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, claim_tag, ranks.handle(), &found, &status);
    if (found == 0) return false;
    MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, claim_tag, ranks.handle(), MPI_STATUS_IGNORE);
    return status.MPI_SOURCE < rank;
  };
  const double turn = delivery_seconds + stagger_seconds * ranks.rank() / ranks.size();
  if (holds_within(turn, [&] { return claimed_below(ranks.size()); })) return false;
  std::vector<MPI_Request> claims(ranks.size());
  for (int rank = 0; rank < ranks.size(); ++rank) {
    MPI_Isend(nullptr, 0, MPI_BYTE, rank, claim_tag, ranks.handle(), &claims[rank]);
  }
  return !holds_within(delivery_seconds, [&] { return claimed_below(ranks.rank()); });
}

}  // namespace

int fail(const parallel::Communicator& ranks, const std::string& message, int code) {
  if (all_have_failed(ranks)) {
    if (ranks.rank() == 0) print_error(message);
    return ranks.max(ranks.rank() == 0 ? code : 0);
  }
  if (!wins_the_word(ranks)) {
    // The winner's abort ends this wait, unless the winner is gone too.
    std::this_thread::sleep_for(std::chrono::duration<double>(5 * patience_seconds));
  }
  // The launcher's own notice of the abort may overtake ours, and need not end its line.
  print_error(fmt::format("{} (on rank {} of {})", message, ranks.rank(), ranks.size()), "\n");
  MPI_Abort(MPI_COMM_WORLD, code);
  return code;
}

}  // namespace tutti::process
