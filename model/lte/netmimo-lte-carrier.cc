// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-lte-carrier.h"

#include "ns3/lte-enb-phy.h"
#include "ns3/lte-spectrum-signal-parameters.h"
#include "ns3/lte-spectrum-value-helper.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

Time
GetDataOffset()
{
    return NanoSeconds(214286);
}

Time
GetDataDuration()
{
    return MilliSeconds(1) - GetDataOffset() - NanoSeconds(1);
}

LteCarrier::LteCarrier(const std::vector<Ptr<LteEnbNetDevice>>& enbs, Ptr<SpectrumChannel> channel)
    : m_channel(channel),
      m_band(LteSpectrumValueHelper::GetSpectrumModel(enbs[0]->GetDlEarfcn(),
                                                      enbs[0]->GetDlBandwidth())),
      m_loss(CreateObject<LteLinkLoss>(channel, m_band)),
      m_groupSize(enbs[0]->GetPhy()->GetRbgSize())
{
    for (const auto& enb : enbs)
    {
        m_ownPhys.emplace_back(enb->GetPhy()->GetDlSpectrumPhy());
    }
    std::sort(m_ownPhys.begin(), m_ownPhys.end());
    m_channel->TraceConnectWithoutContext("TxSigParams", MakeCallback(&LteCarrier::Overhear, this));
}

LteCarrier::~LteCarrier()
{
    m_channel->TraceDisconnectWithoutContext("TxSigParams",
                                             MakeCallback(&LteCarrier::Overhear, this));
}

Ptr<SpectrumChannel>
LteCarrier::GetChannel() const
{
    return m_channel;
}

Ptr<LteLinkLoss>
LteCarrier::GetLoss() const
{
    return m_loss;
}

Ptr<const SpectrumModel>
LteCarrier::GetBand() const
{
    return m_band;
}

uint32_t
LteCarrier::GetGroupSize() const
{
    return m_groupSize;
}

uint32_t
LteCarrier::GetNGroups() const
{
    return m_band->GetNumBands() / m_groupSize;
}

void
LteCarrier::Overhear(Ptr<SpectrumSignalParameters> signal)
{
    if (std::binary_search(m_ownPhys.begin(), m_ownPhys.end(), signal->txPhy) ||
        DynamicCast<LteSpectrumSignalParametersDlCtrlFrame>(signal))
    {
        return;
    }
    const Time now = Simulator::Now();
    const auto isOld = [&now](const Foreign& old) { return old.end < now - MilliSeconds(1); };
    m_foreign.erase(std::remove_if(m_foreign.begin(), m_foreign.end(), isOld), m_foreign.end());

    const Ptr<const SpectrumModel> band = signal->psd->GetSpectrumModel();
    const auto converter = m_converters.try_emplace(band->GetUid(), band, m_band).first;
    if (const auto psd = converter->second.Convert(signal->psd); Sum(*psd) > 0)
    {
        m_foreign.push_back({{signal->txPhy->GetMobility(), signal->txAntenna, 0},
                             psd,
                             now,
                             now + signal->duration});
    }
}

std::vector<double>
LteCarrier::MeasureOthers(const LteLinkLoss::End& user)
{
    constexpr double resourceBlockHz = 180e3;

    std::vector<double> heard(m_band->GetNumBands());
    const Time now = Simulator::Now();
    for (const Foreign& signal : m_foreign)
    {
        const Time overlap = Min(signal.end, now) - Max(signal.start, now - GetDataDuration());
        if (!overlap.IsStrictlyPositive())
        {
            continue;
        }
        // The channel attenuates nothing from a sender that has no position.
        const double gainDb =
            signal.sender.mobility ? m_loss->GetPathGainDb(signal.sender, user) : 0;
        const double perWattPerHz = std::pow(10, (gainDb + 30 - user.levelDbm) / 10) *
                                    resourceBlockHz * heard.size() * overlap.GetSeconds() /
                                    GetDataDuration().GetSeconds();
        for (size_t block = 0; block < heard.size(); ++block)
        {
            heard[block] += perWattPerHz * signal.psd->ValuesAt(block);
        }
    }
    return heard;
}

} // namespace ns3::netmimo
