// The GIL, signals, build information and the calibration cache.
#include <atomic>
#include <chrono>
#include <thread>

#include "bands/factor.hpp"
#include "bindings.hpp"
#include "methods/prediction_level.hpp"
#include "pivotal/lambda.hpp"
#include "runtime/stage.hpp"

namespace {

std::atomic<int> released_calls{0};
std::atomic<bool> is_exiting{false};

[[noreturn]] void wait_for_ever() {
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

// At exit, Windows kills the other threads and then cleans up each library. If one was killed with
// a lock of the heap or of MinGW's threads, that would wait for ever. So once Python has ended, the
// calls of daemon threads are stopped, and given a moment to leave the library.
[[maybe_unused]] void stop_calls() {
  is_exiting = true;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  while (released_calls > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

// Runs calls of Python's C API. They throw nothing, but Python may end the thread inside any that
// waits for the GIL, and that would unwind through OpenMP and through destructors.
template <class F>
void unless_exiting(const F& calls) {
  try {
    calls();
  } catch (...) {
    wait_for_ever();
  }
}

// `calls` returns false if it has set a Python exception.
template <class F>
void with_gil(const F& calls) {
  PyGILState_STATE gil{};
  bool went_well = false;
  unless_exiting([&] {
    gil = PyGILState_Ensure();
    went_well = calls();
  });
  const std::exception_ptr error =
      went_well ? nullptr : std::make_exception_ptr(py::error_already_set());
  PyGILState_Release(gil);
  if (error) std::rethrow_exception(error);
}

// Of a call of a Python function, whose result is of no use.
bool succeeded(PyObject* result) {
  Py_XDECREF(result);
  return result != nullptr;
}

bool on_main_thread() {
  PyObject* ident = nullptr;
  unless_exiting([&] {
    PyObject* threading = PyDict_GetItemString(PyImport_GetModuleDict(), "threading");
    Py_XINCREF(threading);  // this is quicker than importing it again
    if (threading == nullptr) threading = PyImport_ImportModule("threading");
    PyObject* main = threading ? PyObject_CallMethod(threading, "main_thread", nullptr) : nullptr;
    ident = main ? PyObject_GetAttrString(main, "ident") : nullptr;
    Py_XDECREF(main);
    Py_XDECREF(threading);
  });
  if (ident == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(ident).cast<unsigned long>() ==
         PyThread_get_thread_ident();
}

// Shows on a terminal how far a first call has come, once it has run for long.
class CalibrationBar {
 public:
  CalibrationBar() = default;
  CalibrationBar(const CalibrationBar&) = delete;
  CalibrationBar& operator=(const CalibrationBar&) = delete;

  // With the GIL.
  ~CalibrationBar() {
    if (bar_ == nullptr) return;
    unless_exiting([&] {
      if (!succeeded(PyObject_CallMethod(bar_, "close", nullptr))) {
        // A destructor cannot raise, so a Ctrl-C that arrived just now is sent again.
        if (PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) != 0) {
          PyErr_Clear();
          PyErr_SetInterrupt();
        } else {
          PyErr_WriteUnraisable(bar_);
        }
      }
      Py_DECREF(bar_);
    });
  }

  [[nodiscard]] bool is_new() const { return Clock::now() - start_ < std::chrono::milliseconds(1); }

  // With the GIL. False if it has set a Python exception.
  bool update() {
    constexpr double patience = 0.8;  // seconds; so that it shows in any call that takes one
    const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
    if (elapsed < patience || !caltol::detail::has_missed_cache()) return true;
    if (bar_ == nullptr) {
      PyObject* module = PyImport_ImportModule("caltol._present.progress");
      bar_ = module ? PyObject_CallMethod(module, "CalibrationBar", "d", elapsed) : nullptr;
      Py_XDECREF(module);
    }
    return bar_ != nullptr &&
           succeeded(PyObject_CallMethod(bar_, "update", "d", caltol::detail::Stage::share_done()));
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  PyObject* bar_ = nullptr;
};

}  // namespace

ReleasedGil::ReleasedGil() : state_(PyEval_SaveThread()) { ++released_calls; }

ReleasedGil::~ReleasedGil() {
  --released_calls;
  if (is_exiting) wait_for_ever();
  unless_exiting([&] { PyEval_RestoreThread(state_); });
}

caltol::Controls interruptible(int threads, py::handle progress) {
  caltol::Controls controls{.threads = threads, .cancel = [] { return is_exiting.load(); }};
  // Only the main thread handles signals, so the others need not compete for the GIL.
  if (on_main_thread()) {
    controls.cancel = [bar = std::make_shared<CalibrationBar>()] {
      if (bar->is_new()) return false;  // a quick call need not take the GIL back
      with_gil([&] { return PyErr_CheckSignals() == 0 && bar->update(); });
      return false;
    };
  }
  if (progress.is_none()) return controls;
  controls.progress = [progress](double share) {
    with_gil([&] { return succeeded(PyObject_CallFunction(progress.ptr(), "d", share)); });
  };
  return controls;
}

void register_runtime(py::module_& module) {
#ifdef _WIN32
  is_exiting = false;  // a host may start Python again
  Py_AtExit(stop_calls);
#endif
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const caltol::SampleTooSmallError& error) {
      const py::object type = py::module_::import("caltol").attr("SampleTooSmallError");
      PyErr_SetObject(type.ptr(), type(error.what(), error.required()).ptr());
    }
  });
  module.attr("__version__") = CALTOL_VERSION;
  py::class_<caltol::BuildInfo>(module, "BuildInfo", py::module_local())
      .def_readonly("openmp", &caltol::BuildInfo::openmp)
      .def_readonly("threaded", &caltol::BuildInfo::threaded)
      .def_readonly("threads", &caltol::BuildInfo::threads)
      .def_readonly("vector_instructions", &caltol::BuildInfo::vector_instructions);
  module.def("build_info", &caltol::build_info);
  module.def("clear_cache", [] {
    caltol::detail::clear_cached_constants();
    caltol::detail::clear_band_factors();
  });
}
