#include <gtest/gtest.h>

#include "parallel/collective_errors.hpp"
#include "parallel/node_map.hpp"
#include "support/grids.hpp"
#include "tutti/errors.hpp"

namespace {
int calls_of_a_step_for_each_rank = 0;
}  // namespace

// MPI lets a program stand in for its calls. These are the ones that Open MPI makes rank by rank.
int MPI_Alltoall(const void* sent, int sent_count, MPI_Datatype sent_type, void* received,
                 int received_count, MPI_Datatype received_type, MPI_Comm ranks) {
  calls_of_a_step_for_each_rank += int{sent == MPI_IN_PLACE};
  return PMPI_Alltoall(sent, sent_count, sent_type, received, received_count, received_type, ranks);
}

int MPI_Scan(const void* sent, void* received, int count, MPI_Datatype type, MPI_Op operation,
             MPI_Comm ranks) {
  ++calls_of_a_step_for_each_rank;
  return PMPI_Scan(sent, received, count, type, operation, ranks);
}

namespace tutti::parallel {
namespace {

TEST(Grid, SharesEverySampleOnceAndRefusesUnevenGroups) {
  for (const Grid& grid : testing::all_grids()) {
    EXPECT_EQ(grid.space.size() * grid.samples.size(), grid.all.size());
    const GlobalIndex many = 10'000'000'001;
    EXPECT_EQ(grid.samples.offset(grid.sample_share(many).size()), grid.sample_share(many).begin);
    EXPECT_EQ(grid.samples.sum(grid.sample_share(many).size()), many);
    EXPECT_THROW(Grid(grid.all, grid.all.size() + 1), InputError);
  }
}

TEST(Communicator, ExchangesListsOfAnyLength) {
  const Communicator world(MPI_COMM_WORLD);
  std::vector<std::vector<int>> outgoing(world.size());
  for (int r = 0; r < world.size(); ++r) outgoing[r].assign(r, world.rank());
  const auto incoming = world.exchange(outgoing);
  for (int r = 0; r < world.size(); ++r) EXPECT_EQ(incoming[r], std::vector(world.rank(), r));
}

TEST(Communicator, TakesNoStepForEachRank) {
  const Communicator world(MPI_COMM_WORLD);
  calls_of_a_step_for_each_rank = 0;
  world.exchange(std::vector(world.size(), std::vector{1}));
  EXPECT_EQ(world.offset(world.rank() + 1), world.rank() * (world.rank() + 1) / 2);
  EXPECT_EQ(calls_of_a_step_for_each_rank, 0);
}

TEST(FailTogether, GivesEveryRankTheErrorOfOne) {
  const Communicator world(MPI_COMM_WORLD);
  try {
    fail_together(world, [&] {
      if (world.rank() == world.size() - 1) throw InputError("only the last");
    });
    ADD_FAILURE() << "nothing was thrown";
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(), "only the last");
  }
}

TEST(NodeMap, MovesValuesBothWaysPastRanksWithoutNodes) {
  // The first rank owns ids 10 and 70, which the last one reads.
  const Grid grid = testing::all_grids().front();
  const bool first = grid.space.rank() == 0;
  const bool reader = !first && grid.space.rank() == grid.space.size() - 1;
  using Ids = std::vector<GlobalIndex>;
  const NodeMap nodes(grid, first ? Ids{10, 70} : Ids{}, reader ? Ids{70, 10} : Ids{});
  EXPECT_EQ(nodes.total(), 2);
  EXPECT_EQ(nodes.owners(Ids{70, 11}), (std::vector{0, -1}));

  std::vector<double> values(nodes.size());
  if (first) values = {1, 7};
  nodes.update_ghosts(values);
  nodes.add_to_owners(values);
  const double copies = grid.space.size() > 1 ? 2 : 1;
  using Values = std::vector<double>;
  EXPECT_EQ(values, (first ? Values{copies, 7 * copies} : reader ? Values{7, 1} : Values{}));
}

}  // namespace
}  // namespace tutti::parallel
