#include "parallel/node_map.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Distributor.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Map.hpp>

#include "parallel/timers.hpp"

namespace tutti::parallel {
namespace {

using Map = Tpetra::Map<>;
using TpetraId = Map::global_ordinal_type;
static_assert(sizeof(TpetraId) >= sizeof(GlobalIndex),
              "Tutti's ids have 64 bits: build Trilinos with Tpetra_INST_INT_LONG_LONG=ON");

Teuchos::RCP<const Map> make_map(std::span<const GlobalIndex> ids,
                                 const Teuchos::RCP<const Teuchos::Comm<int>>& ranks) {
  const std::vector<TpetraId> list(ids.begin(), ids.end());
  const auto unknown_total = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new Map(unknown_total, list.data(), count(list), 0, ranks));
}

template <class Char, class Byte>
Kokkos::View<Char*, Kokkos::HostSpace> borrow(std::span<Byte> bytes) {
  return Kokkos::View<Char*, Kokkos::HostSpace>(reinterpret_cast<Char*>(bytes.data()),
                                                bytes.size());
}

}  // namespace

struct NodeMap::Plan {
  Teuchos::RCP<const Map> owned;
  Teuchos::RCP<const Tpetra::Import<>> import;
};

NodeMap::NodeMap(Grid grid, std::vector<GlobalIndex> owned, const std::vector<GlobalIndex>& ghosts)
    : grid_(std::move(grid)),
      owned_(count(owned)),
      total_(grid_.space.sum(GlobalIndex{owned_})),
      ids_(std::move(owned)),
      plan_(std::make_unique<Plan>()) {
  ids_.insert(ids_.end(), ghosts.begin(), ghosts.end());
  const Teuchos::RCP<const Teuchos::Comm<int>> ranks =
      Teuchos::rcp(new Teuchos::MpiComm<int>(grid_.space.handle()));
  plan_->owned = make_map(ids().first(owned_), ranks);
  if (!grid_.space.any(!ghosts.empty())) return;

  plan_->import = Teuchos::rcp(new Tpetra::Import<>(plan_->owned, make_map(ids_, ranks)));
  const auto exported = plan_->import->getExportLIDs();
  const auto imported = plan_->import->getRemoteLIDs();
  exports_.assign(exported.begin(), exported.end());
  imports_.assign(imported.begin(), imported.end());
  // Tpetra builds the reverse plan on first use, which ranks without neighbours never reach.
  plan_->import->getDistributor().getReverse();
}

NodeMap::~NodeMap() = default;

std::vector<int> NodeMap::owners(std::span<const GlobalIndex> ids) const {
  std::vector<int> ranks(ids.size(), -1);
  if (total_ == 0) return ranks;
  const std::vector<TpetraId> list(ids.begin(), ids.end());
  plan_->owned->getRemoteIndexList(Teuchos::ArrayView<const TpetraId>(list),
                                   Teuchos::ArrayView<int>(ranks));
  return ranks;
}

void NodeMap::start(Direction direction, std::span<const std::byte> sent, std::size_t item_bytes,
                    std::span<std::byte> received) const {
  if (exports_.empty() && imports_.empty()) return;
  const CommunicationTimer timer;
  Tpetra::Distributor& plan = plan_->import->getDistributor();
  const bool forward = direction == Direction::to_ghosts;
  if (forward) {
    plan.doPosts(borrow<const char>(sent), item_bytes, borrow<char>(received));
  } else {
    plan.doReversePosts(borrow<const char>(sent), item_bytes, borrow<char>(received));
  }
  Traffic& tally = traffic();
  ++tally.halo_exchanges;
  tally.halo_messages +=
      static_cast<GlobalIndex>(forward ? plan.getNumSends() : plan.getNumReceives());
  tally.halo_bytes += std::ssize(sent);
}

void NodeMap::finish(Direction direction) const {
  if (exports_.empty() && imports_.empty()) return;
  const CommunicationTimer timer;
  Tpetra::Distributor& plan = plan_->import->getDistributor();
  if (direction == Direction::to_ghosts) {
    plan.doWaits();
  } else {
    plan.doReverseWaits();
  }
}

}  // namespace tutti::parallel
