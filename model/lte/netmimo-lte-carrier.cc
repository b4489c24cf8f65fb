// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-lte-carrier.h"

#include "../support/netmimo-ns3-versions.h"

#include "ns3/lte-spectrum-signal-parameters.h"
#include "ns3/lte-spectrum-value-helper.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

// Manual: "The downlink" and "The uplink".
constexpr uint32_t SUBCARRIERS = 12;     // Of a resource block
constexpr uint32_t OFDM_SYMBOLS = 14;    // Of a subframe
constexpr uint32_t CONTROL_SYMBOLS = 3;  // The downlink's first
constexpr uint32_t SOUNDING_SYMBOLS = 1; // The uplink's last

/// \return the duration of this many OFDM symbols, rounded as the stock PHYs do
Time
GetDuration(uint32_t symbols)
{
    return NanoSeconds(std::lround(1e6 * symbols / OFDM_SYMBOLS));
}

} // namespace

LteCarrier::LteCarrier(Direction direction, const std::vector<LteCell>& cells, uint32_t blockLength)
    : channel(cells[0].GetPhy(direction)->GetChannel()),
      band(LteSpectrumValueHelper::GetSpectrumModel(cells[0].GetBand(direction).first,
                                                    cells[0].GetBand(direction).second)),
      loss(CreateObject<LteLinkLoss>(direction, channel, band)),
      groupSize(direction == Direction::DOWNLINK ? cells[0].carrier->GetPhy()->GetRbgSize() : 1),
      dataSymbols(
          SUBCARRIERS *
          (OFDM_SYMBOLS - (direction == Direction::DOWNLINK ? CONTROL_SYMBOLS : SOUNDING_SYMBOLS))),
      dataOffset(GetDuration(direction == Direction::DOWNLINK ? CONTROL_SYMBOLS : 0)),
      dataDuration(GetDuration(dataSymbols / SUBCARRIERS) - NanoSeconds(1))
{
    constexpr uint32_t symbols = SUBCARRIERS * OFDM_SYMBOLS;

    grid.frequencyHz =
        LteSpectrumValueHelper::GetCarrierFrequency(cells[0].GetBand(direction).first);
    grid.blocksInBand = band->GetNumBands();
    grid.bandwidthHz = grid.blockBandwidthHz * grid.blocksInBand;
    grid.blockLength = blockLength;
    grid.blockSeconds = (MilliSeconds(1) * blockLength / symbols).GetSeconds();
    grid.blocksInTime = std::lround(1.0 * symbols / blockLength);
    for (const LteCell& cell : cells)
    {
        m_ownPhys.emplace_back(cell.GetPhy(direction));
    }
    std::sort(m_ownPhys.begin(), m_ownPhys.end());
    channel->TraceConnectWithoutContext("TxSigParams", MakeCallback(&LteCarrier::Overhear, this));
}

LteCarrier::~LteCarrier()
{
    channel->TraceDisconnectWithoutContext("TxSigParams",
                                           MakeCallback(&LteCarrier::Overhear, this));
}

double
LteCarrier::Spread(double dbm) const
{
    return std::pow(10, (dbm - 30) / 10) / grid.bandwidthHz;
}

void
LteCarrier::Radiate(Ptr<LteSpectrumPhy> sender, Ptr<SpectrumValue> psd, const Time& duration)
{
    const auto signal = Create<SpectrumSignalParameters>();
    signal->psd = psd;
    signal->duration = duration;
    signal->txPhy = sender;
    signal->txAntenna = GetAntennaOf(*sender);
    m_radiating = true;
    channel->StartTx(signal);
    m_radiating = false;
}

void
LteCarrier::Overhear(Ptr<SpectrumSignalParameters> signal)
{
    if (m_radiating || std::binary_search(m_ownPhys.begin(), m_ownPhys.end(), signal->txPhy) ||
        DynamicCast<LteSpectrumSignalParametersDlCtrlFrame>(signal) ||
        DynamicCast<LteSpectrumSignalParametersUlSrsFrame>(signal) || Sum(*signal->psd) == 0)
    {
        return;
    }
    const Time now = Simulator::Now();
    const auto isOld = [&now](const Foreign& old) { return old.end < now - MilliSeconds(1); };
    m_foreign.erase(std::remove_if(m_foreign.begin(), m_foreign.end(), isOld), m_foreign.end());

    const Ptr<const SpectrumModel> its = signal->psd->GetSpectrumModel();
    const auto converter = m_converters.try_emplace(its->GetUid(), its, band).first;
    if (const auto psd = converter->second.Convert(signal->psd); Sum(*psd) > 0)
    {
        const auto isSender = [&signal](const Neighbour& known) {
            return known.phy == signal->txPhy;
        };
        const size_t index =
            std::find_if(m_neighbours.begin(), m_neighbours.end(), isSender) - m_neighbours.begin();
        m_neighbours.resize(std::max(m_neighbours.size(), index + 1));
        m_neighbours[index].phy = signal->txPhy;
        m_neighbours[index].end = {signal->txPhy->GetMobility(), signal->txAntenna, 0};
        m_foreign.push_back({index, psd, now, now + signal->duration});
    }
}

double
LteCarrier::GetOverlap(const Foreign& signal, const Time& phaseEnd) const
{
    const Time overlap = Min(signal.end, phaseEnd) - Max(signal.start, phaseEnd - dataDuration);
    return Max(overlap, Time()).GetSeconds() / dataDuration.GetSeconds();
}

double
LteCarrier::GetCoupling(const Neighbour& neighbour, const LteLinkLoss::End& receiver) const
{
    // The channel attenuates nothing from a sender that has no position.
    const double gainDb = neighbour.end.mobility ? loss->GetPathGainDb(neighbour.end, receiver) : 0;
    return std::pow(10, gainDb / 10) / Spread(receiver.levelDbm);
}

std::vector<double>
LteCarrier::MeasureOthers(const LteLinkLoss::End& receiver) const
{
    std::vector<double> heard(band->GetNumBands());
    for (const Foreign& signal : m_foreign)
    {
        if (const double overlap = GetOverlap(signal, Simulator::Now()); overlap > 0)
        {
            const double coupling = overlap * GetCoupling(m_neighbours[signal.neighbour], receiver);
            for (size_t block = 0; block < heard.size(); ++block)
            {
                heard[block] += coupling * signal.psd->ValuesAt(block);
            }
        }
    }
    return heard;
}

bool
LteCarrier::FollowOthers()
{
    constexpr double weight = 1.0 / 32; // Of each subframe
    constexpr double silentPsd = 1e-30;

    for (Neighbour& neighbour : m_neighbours)
    {
        neighbour.meanPsd *= neighbour.meanPsd > silentPsd ? 1 - weight : 0;
    }
    const Time phaseEnd = Simulator::Now() - MilliSeconds(1) + dataOffset + dataDuration;
    for (const Foreign& signal : m_foreign)
    {
        m_neighbours[signal.neighbour].meanPsd +=
            weight * GetOverlap(signal, phaseEnd) * Sum(*signal.psd) / band->GetNumBands();
    }
    return !m_neighbours.empty();
}

double
LteCarrier::MeasureMeanOthers(const LteLinkLoss::End& receiver) const
{
    double heard = 0;
    for (const Neighbour& neighbour : m_neighbours)
    {
        heard += neighbour.meanPsd > 0 ? neighbour.meanPsd * GetCoupling(neighbour, receiver) : 0;
    }
    return heard;
}

} // namespace ns3::netmimo
