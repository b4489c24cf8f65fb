// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mcs-table-model.h"

#include "ns3/lte-mi-error-model.h"
#include "ns3/netmimo-eigen.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::netmimo
{

/**
 * LTE's 29 modulation and coding schemes, with ns-3's mutual-information error curves. Chosen by
 * its TypeId.
 *
 * HARQ is incremental redundancy: attempts add their mutual information, and the sum is read off
 * the curve of the first attempt. LteMiErrorModel's own combining counts bits in 16-bit integers,
 * which overflow and then let large blocks decode at any SINR, so only its curves are used.
 * Manual: "Coding" and "HARQ".
 */
class McsRateModel final : public McsTableModel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::netmimo::McsRateModel")
                                .SetParent<RateModel>()
                                .SetGroupName("NetMimo")
                                .AddConstructor<McsRateModel>();
        return tid;
    }

    McsRateModel();

    double GetInformation(const TransportFormat& format, const Allocation& blocks) const override;
    double GetErrorRate(const TransportFormat& format, double information) const override;

  private:
    double GetMostCodeBlockBits(uint8_t /* mcs */) const override
    {
        return 6144; // 3GPP TS 36.212, clause 5.1.2
    }
};

NS_OBJECT_ENSURE_REGISTERED(McsRateModel);

namespace
{

/**
 * The code rates for which ns-3's curves were measured; it does not export them. LteAmc's transport
 * block sizes assume LTE's own overheads and would beat Shannon on these curves at low MCS.
 */
constexpr std::array CODE_RATES{0.08, 0.10, 0.11, 0.15, 0.19, 0.24, 0.30, 0.37, 0.44, 0.51,
                                0.30, 0.33, 0.37, 0.42, 0.48, 0.54, 0.60, 0.43, 0.45, 0.50,
                                0.55, 0.60, 0.65, 0.70, 0.75, 0.80, 0.85, 0.89, 0.92};
constexpr uint8_t FASTEST = CODE_RATES.size() - 1;

/// \return 2 for QPSK, 4 for 16-QAM and 6 for 64-QAM
int
GetModulationOrder(uint8_t mcs)
{
    return mcs <= MI_QPSK_MAX_ID ? 2 : mcs <= MI_16QAM_MAX_ID ? 4 : 6;
}

/// ns-3's mutual information per symbol of one modulation, read once, as each call of its costs
/// more than drawing the SINR does. It is a staircase with even steps.
class InformationTable
{
  public:
    /// The first step ends at the SINR first, and there are this many.
    InformationTable(uint8_t mcs, double first, double step, uint16_t steps)
        : m_offset(1 - first / step),
          m_stepsPerSinr(1 / step),
          m_lastStep(steps)
    {
        SpectrumValue sinr(Create<SpectrumModel>(Bands{{0, 1, 2}}));
        for (int index = 0; index <= steps; ++index)
        {
            sinr[0] = first + (index - 0.5) * step;
            m_bits.at(index) = GetModulationOrder(mcs) * LteMiErrorModel::Mib(sinr, {0}, mcs);
            if (const double least = index > 0 ? first + (index - 1) * step : 0;
                least < 1 && m_bits[index] > GetShannonBits(least))
            {
                m_cappedBelow = std::min(first + index * step, 1.0);
            }
        }
    }

    /// \return the information of all these symbols
    double Sum(const Allocation& blocks) const
    {
        // In pairs, as Eigen clamps those without a branch, which fading would mislead.
        Eigen::Array2d sum = Eigen::Array2d::Zero();
        Eigen::Array2d least = Eigen::Array2d::Constant(m_cappedBelow);
        const auto add = [&](const BlockUse& a, const BlockUse& b) {
            const Eigen::Array2d sinrs(a.sinr, b.sinr);
            least = least.min(sinrs);
            sum += Eigen::Array2d(a.symbols, b.symbols) * LookUp(sinrs);
        };
        for (size_t second = 1; second < blocks.size(); second += 2)
        {
            add(blocks[second - 1], blocks[second]);
        }
        if (blocks.size() % 2 == 1)
        {
            add(blocks.back(), {1, 0});
        }
        if (least.minCoeff() >= m_cappedBelow)
        {
            return sum.sum();
        }
        // The tables end above zero, from which enough attempts would decode anything.
        double capped = 0;
        for (const auto& [sinr, symbols] : blocks)
        {
            const double bits = LookUp({sinr, sinr})[0];
            capped +=
                symbols * (sinr < m_cappedBelow ? std::min(bits, GetShannonBits(sinr)) : bits);
        }
        return capped;
    }

  private:
    static double GetShannonBits(double sinr)
    {
        return std::log1p(sinr) / M_LN2;
    }

    Eigen::Array2d LookUp(const Eigen::Array2d& sinrs) const
    {
        // The remainder keeps even a NaN within the table.
        const Eigen::Array2d steps = (sinrs * m_stepsPerSinr + m_offset).min(m_lastStep).max(0.0);
        return {m_bits[static_cast<int>(steps[0]) % m_bits.size()],
                m_bits[static_cast<int>(steps[1]) % m_bits.size()]};
    }

    double m_cappedBelow{0}; //!< From this SINR on, no step lies above Shannon's curve
    double m_offset;
    double m_stepsPerSinr;
    double m_lastStep;
    std::array<double, 1024> m_bits{};
};

} // namespace

McsRateModel::McsRateModel()
{
    std::vector<Mcs> table;
    for (uint8_t mcs = 0; mcs <= FASTEST; ++mcs)
    {
        table.push_back({GetModulationOrder(mcs), CODE_RATES[mcs]});
    }
    SetTable(std::move(table));
}

double
McsRateModel::GetInformation(const TransportFormat& format, const Allocation& blocks) const
{
    // The first SINRs and the steps are those of the axes in ns-3's lte-mi-error-model.cc.
    static const InformationTable tables[] = {{0, 0.013, 0.004, MI_MAP_QPSK_SIZE},
                                              {MI_16QAM_MAX_ID, 0.063, 0.01, MI_MAP_16QAM_SIZE},
                                              {FASTEST, 0.25, 0.21, MI_MAP_64QAM_SIZE}};
    return tables[GetModulationOrder(format.mcs) / 2 - 1].Sum(blocks);
}

double
McsRateModel::GetErrorRate(const TransportFormat& format, double information) const
{
    const double gross = format.symbols * GetMcs(format.mcs).GetEfficiency();
    if (information < gross / 2 || format.symbols == 0)
    {
        return 1; // The curves are Gaussian fits, whose tails never quite get here.
    }
    const int order = GetModulationOrder(format.mcs);
    // Each modulation's curves start with three for code rates that only combining reaches.
    const auto curve = static_cast<uint8_t>(format.mcs + 3 * order / 2);
    const double codeBlocks = CountCodeBlocks(format.mcs, gross);
    const double each = LteMiErrorModel::MappingMiBler(information / order / format.symbols,
                                                       curve,
                                                       static_cast<uint16_t>(gross / codeBlocks));
    // All code blocks must decode. Squaring is several times as fast as pow().
    double decoded = 1;
    double factor = 1 - each;
    for (auto left = static_cast<uint64_t>(codeBlocks); left > 0; left /= 2, factor *= factor)
    {
        decoded *= left % 2 == 1 ? factor : 1;
    }
    return codeBlocks == 1 ? each : 1 - decoded;
}

} // namespace ns3::netmimo
