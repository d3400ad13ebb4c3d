// The paper's method: a fixed or bootstrap-calibrated rate, and the symmetry rule for two sides.
#include <type_traits>
#include <utility>

#include "bootstrap/calibrate.hpp"
#include "driver/plan.hpp"
#include "posterior/gibbs_limits.hpp"

namespace caltol::detail {
namespace {

template <class Rate>
class GibbsPlan final : public Plan {
 public:
  GibbsPlan(const Rate& rate, const Gibbs& options, const Target& target)
      : rate_(rate), options_(options), target_(target) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    double eta = 0;
    if (const Status status = choose_rate(job, eta); status != Status::ok) return status;
    Pair limits{};
    const Status status =
        GibbsLimits(options_, target_)
            .find(Knots(job.sample.sorted()), eta, Random(substream(job.stream, 0)), limits,
                  &job.interval.effective_sample_size);
    job.interval.lower = limits.lower;
    job.interval.upper = limits.upper;
    if (target_.has_lower()) job.interval.eta_lower = eta;
    if (target_.has_upper()) job.interval.eta_upper = eta;
    return status;
  }

 private:
  Status choose_rate(const Fit& job, double& eta) const {
    if constexpr (std::is_same_v<Rate, double>) {
      eta = rate_;
      return Status::ok;
    } else {
      if (job.sample.min() == job.sample.max()) return Status::constant;
      if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
      Solution solution =
          calibrate(rate_, {job.sample.sorted(), options_, target_, substream(job.stream, 1)});
      eta = solution.eta;
      job.interval.achieved_confidence = solution.coverage;
      if (!solution.path.converged) add_note(job.interval, Note::not_converged);
      if (solution.drifting) add_note(job.interval, Note::drifting);
      if (solution.every_rate) add_note(job.interval, Note::every_rate);
      if (job.calibration != nullptr) *job.calibration = std::move(solution.path);
      return solution.status;
    }
  }

  const Rate& rate_;
  const Gibbs& options_;
  const Target& target_;
};

}  // namespace

PlanPointer make_plan(const Gibbs& options, const Target& target, std::size_t n) {
  return std::visit(
      [&]<class Rate>(const Rate& rate) -> PlanPointer {
        if constexpr (std::is_same_v<Rate, Pivotal>) {
          return make_plan(rate, target, n);
        } else {
          return std::make_unique<GibbsPlan<Rate>>(rate, options, target);
        }
      },
      options.eta);
}

}  // namespace caltol::detail
