// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SUMMARISE_H
#define NETMIMO_SUMMARISE_H

#include <algorithm>
#include <cmath>
#include <vector>

namespace ns3::netmimo
{

/// \return the value below which this fraction lies, interpolated linearly; there must be one
inline double
GetPercentile(std::vector<double> values, double fraction)
{
    std::sort(values.begin(), values.end());
    const double rank = fraction * (values.size() - 1);
    const auto below = static_cast<size_t>(rank);
    const size_t above = std::min(below + 1, values.size() - 1);
    return values[below] + (rank - below) * (values[above] - values[below]);
}

/// \return the geometric mean; 0 if a value is
inline double
GetGeometricMean(const std::vector<double>& values)
{
    double sumOfLogs = 0;
    for (const double value : values)
    {
        sumOfLogs += std::log(value);
    }
    return std::exp(sumOfLogs / values.size());
}

} // namespace ns3::netmimo

#endif // NETMIMO_SUMMARISE_H
