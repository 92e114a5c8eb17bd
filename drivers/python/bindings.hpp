#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <exception>
#include <vector>

#include "parallel/communicator.hpp"

// The extension `tutti._core`, whose types are in tutti/_core.pyi.
namespace tutti::python {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(std::ssize(values), values.data());
}

/// Lets work that has released the interpreter call back into it. An exception from there, such as
/// that of Ctrl-C, strikes one rank, so it is held until all have stopped.
class Callbacks {
 public:
  template <class Call>
  void call(const Call& into_python) {
    const py::gil_scoped_acquire interpreter;
    try {
      into_python();
    } catch (const py::error_already_set&) {
      if (!held_) held_ = std::current_exception();
    }
  }

  bool wants_stop() {
    call([] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    });
    return held_ != nullptr;
  }

  /// Raises what is held, and KeyboardInterrupt on the ranks that hold nothing. Collective.
  void raise_together(const parallel::Communicator& ranks) {
    if (!ranks.any(wants_stop())) return;
    if (held_) std::rethrow_exception(held_);
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw py::error_already_set();
  }

 private:
  std::exception_ptr held_;
};

void bind_commands(py::module_& module);
void bind_saddle_point(py::module_& module);

}  // namespace tutti::python
