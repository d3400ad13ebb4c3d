#include "methods/wilks.hpp"

namespace caltol::detail {
namespace {

class WilksPlan final : public Plan {
 public:
  explicit WilksPlan(const WilksRanks& ranks) : ranks_(ranks) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    set_order_statistics(ranks_, job);
    return Status::ok;
  }

 private:
  WilksRanks ranks_;
};

}  // namespace

void set_order_statistics(const WilksRanks& ranks, const Fit& job) {
  if (ranks.lower > 0) job.interval.lower = from_end(job.sample, false, ranks.lower);
  if (ranks.upper > 0) job.interval.upper = from_end(job.sample, true, ranks.upper);
  job.interval.achieved_confidence = ranks.confidence;
  if (!ranks.reaches) add_note(job.interval, Note::below_confidence);
}

PlanPointer make_plan(const Wilks& /*options*/, const Target& target, std::size_t n) {
  return std::make_unique<WilksPlan>(wilks_ranks(target, n));
}

}  // namespace caltol::detail
