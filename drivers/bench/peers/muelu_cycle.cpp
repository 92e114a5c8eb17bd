#include "bench/peers/muelu_cycle.hpp"

#include <MueLu_ParameterListInterpreter_decl.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_MultiVectorFactory.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <algorithm>

namespace tutti::bench {
namespace {

using Teuchos::RCP;
using Matrix = Tpetra::CrsMatrix<>;
using Map = Matrix::map_type;
using Id = Matrix::global_ordinal_type;
using Node = Matrix::node_type;
using Vectors = Xpetra::MultiVectorFactory<double, int, Id, Node>;

constexpr const char* sharing_key = "tutti: share hierarchy";

Teuchos::ParameterList parameters(const std::string& settings) {
  Teuchos::ParameterList list;
  list.set(sharing_key, true);
  list.set("verbosity", "none");
  list.set("coarse: max size", 200);
  list.set("smoother: type", "CHEBYSHEV");
  list.sublist("smoother: params")
      .set("chebyshev: degree", 2)
      .set("chebyshev: ratio eigenvalue", 7.0);
  if (!settings.empty()) Teuchos::updateParametersFromXmlFile(settings, Teuchos::ptr(&list));
  return list;
}

RCP<Matrix> to_tpetra(const SparseMatrix& a) {
  const RCP<const Map> map(
      new Map(a.rows(), 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
  Teuchos::ArrayRCP<std::size_t> starts(a.rows() + 1);
  Teuchos::ArrayRCP<int> columns(count(a.columns));
  Teuchos::ArrayRCP<double> values(count(a.values));
  std::copy(a.starts.begin(), a.starts.end(), starts.getRawPtr());
  std::copy(a.columns.begin(), a.columns.end(), columns.getRawPtr());
  std::copy(a.values.begin(), a.values.end(), values.getRawPtr());
  RCP<Matrix> matrix(new Matrix(map, map, starts, columns, values));
  matrix->fillComplete();
  return matrix;
}

}  // namespace

Preconditioner muelu_cycle(const SparseMatrix& matrix, const std::string& settings) {
  Teuchos::ParameterList list = parameters(settings);
  list.remove(sharing_key);
  const RCP<Xpetra::CrsMatrix<double, int, Id, Node>> rows(
      new Xpetra::TpetraCrsMatrix<double, int, Id, Node>(to_tpetra(matrix)));
  const RCP<Xpetra::Matrix<double, int, Id, Node>> a(
      new Xpetra::CrsMatrixWrap<double, int, Id, Node>(rows));
  MueLu::ParameterListInterpreter<double, int, Id, Node> recipe(list, a->getRowMap()->getComm());
  const auto hierarchy = recipe.CreateHierarchy();
  hierarchy->setlib(Xpetra::UseTpetra);
  hierarchy->GetLevel(0)->Set("A", a);
  recipe.SetupHierarchy(*hierarchy);
  hierarchy->IsPreconditioner(true);

  const auto b = Vectors::Build(a->getRowMap(), 1);
  const auto x = Vectors::Build(a->getRowMap(), 1);
  return [hierarchy, b, x](Vector& residual) {
    std::copy(residual.begin(), residual.end(), b->getDataNonConst(0).getRawPtr());
    x->putScalar(0);
    hierarchy->Iterate(*b, *x, 1, true);
    std::copy_n(x->getData(0).getRawPtr(), residual.size(), residual.begin());
  };
}

bool shares_hierarchy(const std::string& settings) {
  return parameters(settings).get<bool>(sharing_key);
}

}  // namespace tutti::bench
