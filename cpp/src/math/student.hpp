// Student's t and Fisher's F distributions.
#pragma once

namespace caltol::detail {

double student_quantile(double freedom, double probability);

// P(F > ratio), for a ratio of mean squares with these degrees of freedom.
double fisher_tail(double ratio, double above, double below);

}  // namespace caltol::detail
