// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RATE_TABLE_H
#define NETMIMO_RATE_TABLE_H

#include <array>
#include <cmath>
#include <functional>

namespace ns3::netmimo
{

/// A link's rate function, tabulated over the SINR and smoothed, so that it has a slope to climb.
class RateTable
{
  public:
    static constexpr int ENTRIES = 161;         //!< From -20 to 60 dB
    static constexpr double STEP = M_LN10 / 20; //!< Half a dB, as a natural logarithm

    /// The function at one SINR.
    struct Entry
    {
        double sinr;  //!< Linear
        double root;  //!< Its square root
        double bits;  //!< Per symbol
        double slope; //!< Of the bits over the natural logarithm of the SINR
    };

    /// \param bitsPerSymbol what the link carries at a linear SINR
    explicit RateTable(const std::function<double(double)>& bitsPerSymbol)
    {
        // The search knows an SINR only to a dB or so, and must not settle on the corner of an MCS.
        constexpr int reach = 3;
        const auto at = [&](int entry) { return bitsPerSymbol(std::exp(LOWEST + STEP * entry)); };
        for (int entry = 0; entry < ENTRIES; ++entry)
        {
            double sum = 0;
            for (int other = entry - reach; other < entry + reach; ++other)
            {
                sum += (at(other) + at(other + 1)) / 2;
            }
            const double sinr = std::exp(LOWEST + STEP * entry);
            m_entries[entry] = {sinr,
                                std::sqrt(sinr),
                                sum / (2 * reach),
                                (at(entry + reach) - at(entry - reach)) / (2 * reach * STEP)};
        }
    }

    /// \return an entry, of which the lowest is 0
    const Entry& operator[](int entry) const
    {
        return m_entries[entry];
    }

    /// \return the bits per symbol at an SINR, and their slope
    std::pair<double, double> Find(double sinr) const
    {
        return Find(sinr, std::log(static_cast<float>(sinr)));
    }

    /// The same for a caller that takes many logarithms at once.
    std::pair<double, double> Find(double sinr, float logSinr) const
    {
        if (sinr <= m_entries[0].sinr)
        {
            const double bits = m_entries[0].bits * sinr / m_entries[0].sinr;
            return {bits, bits};
        }
        const double height = (logSinr - LOWEST) / STEP;
        if (height >= ENTRIES - 1)
        {
            return {m_entries.back().bits, 0};
        }
        const Entry* below = &m_entries[static_cast<int>(height)];
        const double part = height - static_cast<int>(height);
        return {below->bits + part * (below[1].bits - below->bits),
                below->slope + part * (below[1].slope - below->slope)};
    }

  private:
    static constexpr double LOWEST = -2 * M_LN10; //!< Natural logarithm of the lowest SINR

    std::array<Entry, ENTRIES> m_entries{}; //!< From the bottom up
};

} // namespace ns3::netmimo

#endif // NETMIMO_RATE_TABLE_H
