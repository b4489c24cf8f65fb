// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mcs-table-model.h"

#include <boost/math/tools/roots.hpp>
#include <utility>

namespace ns3::netmimo
{

void
McsTableModel::SetTable(std::vector<Mcs> table)
{
    m_table = std::move(table);
    m_thresholdsDb.clear();
    m_fastestSoFar.clear();
    for (size_t mcs = 0; mcs < m_table.size(); ++mcs)
    {
        m_fastestSoFar.push_back(
            std::max(m_table[mcs].GetEfficiency(), mcs > 0 ? m_fastestSoFar.back() : 0));
        const auto symbols =
            static_cast<uint32_t>(GetMostCodeBlockBits(mcs) / m_table[mcs].GetEfficiency());
        const TransportFormat format = MakeFormat(mcs, symbols);
        const auto excess = [&](double db) {
            return GetErrorRate(format,
                                GetInformation(format, {{std::pow(10, db / 10), symbols}})) -
                   0.1;
        };
        const auto closeEnough = [](double a, double b) { return b - a < 0.01; };
        m_thresholdsDb.push_back(
            boost::math::tools::bisect(excess, -30.0, 40.0, closeEnough).second);
    }
}

TransportFormat
McsTableModel::MakeFormat(uint8_t mcs, uint64_t symbols) const
{
    // The transport block has a CRC, and so has each of its code blocks if there are several:
    // 3GPP TS 36.212, clauses 5.1.1 and 5.1.2, and TS 38.212, clauses 5.2.2 and 7.2.1.
    constexpr double crcBits = 24;
    const double gross = symbols * m_table[mcs].GetEfficiency();
    const double codeBlocks = CountCodeBlocks(mcs, gross);
    return {mcs, symbols, std::max(0.0, gross - crcBits * (codeBlocks > 1 ? codeBlocks + 1 : 1))};
}

double
McsTableModel::DoGetBitsPerSymbol(double sinr) const
{
    // Manual: "What a plan expects of the link".
    const double db = 10 * std::log10(sinr);
    const auto above = std::find_if(m_thresholdsDb.begin(), m_thresholdsDb.end(), [db](double t) {
        return t > db;
    });
    if (above == m_thresholdsDb.end())
    {
        return m_table.back().GetEfficiency();
    }
    if (above == m_thresholdsDb.begin())
    {
        // Below the slowest MCS, HARQ gathers information in proportion to the SINR.
        return m_table.front().GetEfficiency() * std::pow(10, (db - *above) / 10);
    }
    const size_t mcs = above - m_thresholdsDb.begin();
    const double weight = (db - above[-1]) / (above[0] - above[-1]);
    return (1 - weight) * m_table[mcs - 1].GetEfficiency() + weight * m_table[mcs].GetEfficiency();
}

TransportFormat
McsTableModel::ChooseFormat(const Allocation& expected, double errorRate) const
{
    const uint64_t symbols = CountSymbols(expected);
    double information = 0;
    int order = 0;
    for (auto mcs = static_cast<uint8_t>(m_table.size() - 1); mcs > 0; --mcs)
    {
        if (std::exchange(order, m_table[mcs].order) != m_table[mcs].order)
        {
            information = GetInformation({mcs, symbols, 0}, expected);
        }
        // Every curve has its middle above its code rate, which spares most of them the look-up.
        const bool hopeless =
            errorRate < 0.5 && information < 0.98 * symbols * m_table[mcs].GetEfficiency();
        if (!hopeless && GetErrorRate({mcs, symbols, 0}, information) <= errorRate)
        {
            return MakeFormat(mcs, symbols);
        }
    }
    return MakeFormat(0, symbols);
}

TransportFormat
McsTableModel::FitFormat(uint64_t symbols, double bits) const
{
    // No slower code holds the bits even without its CRCs.
    const double least = bits / std::max<double>(symbols, 1);
    size_t mcs = std::lower_bound(m_fastestSoFar.begin(), m_fastestSoFar.end() - 1, least) -
                 m_fastestSoFar.begin();
    TransportFormat format = MakeFormat(mcs, symbols);
    while (format.bits < bits && ++mcs < m_table.size())
    {
        format = MakeFormat(mcs, symbols);
    }
    return format;
}

} // namespace ns3::netmimo
