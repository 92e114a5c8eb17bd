#include <optional>

#include "api/caller.hpp"
#include "bindings.hpp"
#include "parallel/collective_errors.hpp"
#include "process/environment.hpp"
#include "tutti/errors.hpp"

namespace tutti::python {
namespace {

using parallel::Communicator;

template <class... Details>
void set_error(const char* type, const Error& error, Details... details) {
  const py::object raised = py::module_::import("tutti.errors").attr(type);
  // A message may quote a file that is not UTF-8.
  const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
  PyErr_SetObject(raised.ptr(), raised(message, details...).ptr());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_error("InputError", error);
  } catch (const NotConverged& error) {
    set_error("NotConverged", error, error.residual(), error.cycles());
  } catch (const Error& error) {
    set_error("Error", error);
  }
}

bool start_mpi() {
  int is_started = 0;
  MPI_Initialized(&is_started);
  if (is_started == 0) process::start_mpi_as_guest();
  return is_started == 0;
}

void end_mpi() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (has_ended == 0) MPI_Finalize();
}

void bind_ranks(py::module_& module) {
  py::class_<Communicator>(module, "Ranks")
      .def(py::init([](std::optional<int> handle) {
        return api::join(handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD);
      }))
      .def_property_readonly("rank", &Communicator::rank)
      .def_property_readonly("size", &Communicator::size)
      .def("share_a_host",
           [](const Communicator& ranks) { return ranks.host().size() == ranks.size(); })
      .def("broadcast",
           [](const Communicator& ranks, std::string bytes) {
             ranks.broadcast(bytes);
             return py::bytes(bytes);
           })
      .def("gather",
           [](const Communicator& ranks, const Array<double>& own) {
             return to_array(ranks.all_gather(to_vector(own)));
           })
      .def("require_same", api::require_same)
      .def("refuse_together", [](const Communicator& ranks, std::optional<std::string> cause) {
        parallel::fail_together(ranks, [&] {
          if (cause) throw InputError(*cause);
        });
      });
}

}  // namespace
}  // namespace tutti::python

PYBIND11_MODULE(_core, module) {
  using namespace tutti::python;
  module.attr("version") = TUTTI_VERSION;
  py::register_local_exception_translator(translate_error);
  module.def("start_mpi", start_mpi);
  module.def("end_mpi", end_mpi);
  bind_ranks(module);
  bind_commands(module);
  bind_saddle_point(module);
}
