#include "multigrid/levels/algebraic_coarsening.hpp"

#include <MueLu_ParameterListInterpreter_decl.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <algorithm>
#include <numeric>
#include <set>

namespace tutti::multigrid {
namespace {

using Teuchos::RCP;
using Matrix = Tpetra::CrsMatrix<>;
using Map = Matrix::map_type;
using Id = Matrix::global_ordinal_type;
using Node = Matrix::node_type;
using XpetraMatrix = Xpetra::Matrix<double, int, Id, Node>;

/// From local indices, which Tpetra takes as they are; it is slow to insert rows by id.
RCP<Matrix> to_tpetra(MPI_Comm ranks, const ConsecutiveRows& rows) {
  const Index n = count(rows.starts) - 1;
  const auto unknown_total = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  const RCP<const Map> map(
      new Map(unknown_total, n, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(ranks))));
  const Id first = n > 0 ? map->getGlobalElement(0) : 0;
  const auto is_own = [&](Id id) { return id >= first && id < first + n; };
  std::set<Id> ghosts;
  std::remove_copy_if(rows.columns.begin(), rows.columns.end(), std::inserter(ghosts, ghosts.end()),
                      is_own);
  std::vector<Id> ids(n);
  std::iota(ids.begin(), ids.end(), first);
  ids.insert(ids.end(), ghosts.begin(), ghosts.end());
  const RCP<const Map> column_map(
      new Map(unknown_total, ids.data(), count(ids), 0, map->getComm()));

  Teuchos::ArrayRCP<std::size_t> starts(n + 1, 0);
  Teuchos::ArrayRCP<int> columns(count(rows.columns));
  Teuchos::ArrayRCP<double> values(count(rows.columns));
  std::vector<std::pair<int, double>> row;
  for (Index i = 0; i < n; ++i) {
    row.clear();
    for (Index e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      row.emplace_back(column_map->getLocalElement(rows.columns[e]), rows.values[e]);
    }
    std::sort(row.begin(), row.end());
    for (Index k = 0; k < count(row); ++k) {
      std::tie(columns[rows.starts[i] + k], values[rows.starts[i] + k]) = row[k];
    }
    starts[i + 1] = rows.starts[i + 1];
  }
  RCP<Matrix> matrix(new Matrix(map, column_map, starts, columns, values));
  matrix->fillComplete();
  return matrix;
}

/// By Xpetra's constructors, since its helpers for this move from release to release.
RCP<XpetraMatrix> to_xpetra(const RCP<Matrix>& matrix) {
  const RCP<Xpetra::CrsMatrix<double, int, Id, Node>> rows(
      new Xpetra::TpetraCrsMatrix<double, int, Id, Node>(matrix));
  return Teuchos::rcp(new Xpetra::CrsMatrixWrap<double, int, Id, Node>(rows));
}

Teuchos::ParameterList one_prolongator() {
  Teuchos::ParameterList parameters;
  parameters.set("verbosity", "none");
  parameters.set("max levels", 2);
  parameters.set("coarse: max size", 1);
  parameters.set("smoother: pre or post", "none");
  parameters.set("coarse: type", "none");
  // Unnormalised aggregates keep the constant in the range of P on every level.
  parameters.set("tentative: calculate qr", false);
  // Aggregates must not reach across a jump in the coefficient.
  parameters.set("aggregation: drop tol", 0.03);
  // Roots may lie a little closer, for smaller aggregates, which cost less than the cycles that
  // they save.
  parameters.set("aggregation: max selected neighbors", 1);
  // Filtering can leave a zero on the diagonal, at which MueLu gives up.
  parameters.set("sa: use filtered matrix", false);
  return parameters;
}

Prolongator from_xpetra(const XpetraMatrix& p, Index rows) {
  Prolongator result;
  const auto& column_map = p.getColMap();
  Teuchos::ArrayView<const int> columns;
  Teuchos::ArrayView<const double> weights;
  for (Index i = 0; i < rows; ++i) {
    p.getLocalRowView(i, columns, weights);
    for (Index e = 0; e < count(columns); ++e) {
      if (weights[e] == 0) continue;
      result.columns.push_back(column_map->getGlobalElement(columns[e]));
      result.weights.push_back(weights[e]);
    }
    result.starts.push_back(count(result.columns));
  }
  // The call for a map's size was renamed after release 13.2.
  const auto coarse = p.getDomainMap();
  for (Index k = 0; coarse->isNodeLocalElement(k); ++k) {
    result.coarse_ids.push_back(coarse->getGlobalElement(k));
  }
  return result;
}

}  // namespace

Prolongator smoothed_aggregation(MPI_Comm ranks, const ConsecutiveRows& matrix) {
  const Index rows = count(matrix.starts) - 1;
  Teuchos::ParameterList parameters = one_prolongator();
  const RCP<Matrix> a = to_tpetra(ranks, matrix);
  MueLu::ParameterListInterpreter<double, int, Id, Node> recipe(parameters, a->getComm());
  const auto hierarchy = recipe.CreateHierarchy();
  hierarchy->setlib(Xpetra::UseTpetra);
  hierarchy->GetLevel(0)->Set("A", to_xpetra(a));
  recipe.SetupHierarchy(*hierarchy);
  if (hierarchy->GetGlobalNumLevels() < 2) return {std::vector<Index>(rows + 1, 0), {}, {}, {}};
  return from_xpetra(*hierarchy->GetLevel(1)->Get<RCP<XpetraMatrix>>("P"), rows);
}

}  // namespace tutti::multigrid
