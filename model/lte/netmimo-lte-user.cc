// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-lte-user.h"

#include "../netmimo-ns3-versions.h"

#include "ns3/boolean.h"
#include "ns3/lte-chunk-processor.h"
#include "ns3/lte-ue-phy.h"
#include "ns3/lte-ue-rrc.h"
#include "ns3/simulator.h"

#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <utility>

namespace ns3::netmimo
{

namespace
{

/// \return the SINR at which a first attempt in this format fails with this probability
double
FindFlatSinr(const RateModel& model, const TransportFormat& format, double errorRate)
{
    constexpr double leastDb = -30;
    constexpr double mostDb = 40;
    constexpr double certain = 1e-9;

    Allocation flat{{0, static_cast<uint32_t>(format.symbols)}};
    const auto excess = [&](double db) {
        flat[0].sinr = std::pow(10, db / 10);
        return model.GetErrorRate(format, model.GetInformation(format, flat)) - errorRate;
    };
    const auto closeEnough = [](double a, double b) { return b - a < 0.001; };
    const double db = errorRate > 1 - certain ? leastDb
                      : errorRate < certain || excess(mostDb) >= 0
                          ? mostDb
                          : boost::math::tools::bisect(excess, leastDb, mostDb, closeEnough).first;
    return std::pow(10, db / 10);
}

} // namespace

LteUser::LteUser(Ptr<LteUeNetDevice> ue,
                 LteCarrier& carrier,
                 const RateModel& model,
                 const Listener& listener)
    : m_ue(ue),
      m_phy(ue->GetPhy()->GetDlSpectrumPhy()),
      m_stockHarq(Create<LteHarqPhy>()),
      m_carrier(carrier),
      m_model(model),
      m_listener(listener)
{
    // The PHY does not give out its soft buffers, but it takes new ones.
    ue->GetPhy()->SetHarqPhyModule(m_stockHarq);
    m_phy->SetHarqPhyModule(m_stockHarq);
    // Added last, this overrides the stock processor.
    const auto processor = Create<LteChunkProcessor>();
    processor->AddCallback(MakeCallback(&LteUser::ReplaceSinr, this));
    m_phy->AddDataSinrChunkProcessor(processor);
    m_phy->TraceConnectWithoutContext("DlPhyReception",
                                      MakeCallback(&LteUser::CheckReplaced, this));
}

Ptr<LteUeNetDevice>
LteUser::GetDevice() const
{
    return m_ue;
}

LteLinkLoss::End
LteUser::GetEnd() const
{
    const double bandHz = 180e3 * m_carrier.GetBand()->GetNumBands();
    return {m_phy->GetMobility(),
            GetAntennaOf(*m_phy),
            -174 + 10 * std::log10(bandHz) + m_ue->GetPhy()->GetNoiseFigure()};
}

void
LteUser::SetServed(bool served)
{
    if (std::exchange(m_served, served) == served)
    {
        return;
    }
    if (served)
    {
        BooleanValue enabled;
        m_phy->GetAttribute("CtrlErrorModelEnabled", enabled);
        m_hadControlErrors = enabled;
    }
    m_phy->SetAttribute("CtrlErrorModelEnabled", BooleanValue(m_hadControlErrors && !served));
}

void
LteUser::Expect(const Time& airAt, Ptr<LteBlock> block, std::vector<Piece> pieces)
{
    // A user that hears nothing never takes its attempts.
    while (!m_attempts.empty() && m_attempts.front().airAt < Simulator::Now() - MilliSeconds(2))
    {
        m_attempts.pop_front();
    }
    m_attempts.push_back({airAt, block, std::move(pieces)});
}

void
LteUser::ReplaceSinr(const SpectrumValue& stock)
{
    const Time inSubframe = Simulator::Now() - GetDataDuration();
    while (!m_attempts.empty() && m_attempts.front().airAt + MilliSeconds(1) <= inSubframe)
    {
        m_attempts.pop_front();
    }
    if (!m_served || m_attempts.empty() || m_attempts.front().airAt > inSubframe)
    {
        return;
    }
    const Attempt attempt = std::move(m_attempts.front());
    m_attempts.pop_front();

    const std::vector<double> others = m_carrier.MeasureOthers(GetEnd());
    Allocation blocks;
    blocks.reserve(attempt.pieces.size());
    for (auto [resourceBlock, symbols, parts] : attempt.pieces)
    {
        parts.interCluster += others[resourceBlock];
        if (!m_listener.IsEmpty())
        {
            m_listener(m_ue->GetNode()->GetId(), resourceBlock, parts);
        }
        blocks.push_back({parts.GetSinr(), symbols});
    }
    LteBlock& block = *attempt.block;
    const double before = m_model.GetErrorRate(block.format, block.information);
    block.information += m_model.GetInformation(block.format, blocks);
    // The earlier attempts have failed, so one that adds nothing must fail too.
    const double errorRate =
        before > 0 ? m_model.GetErrorRate(block.format, block.information) / before : 0;
    block.report.measuredDb = LinkAdapter::GetLevelDb(blocks);

    SpectrumValue flat = stock;
    flat = FindFlatSinr(m_model, block.format, errorRate);
    m_phy->UpdateSinrPerceived(flat);
    m_stockHarq->ResetDlHarqProcessStatus(block.element.m_dci.m_harqProcess);
    m_replacedAt = Simulator::Now();
}

void
LteUser::CheckReplaced(PhyReceptionStatParameters reception)
{
    NS_ABORT_MSG_IF(m_served && reception.m_cellId == m_ue->GetRrc()->GetCellId() &&
                        m_replacedAt != Simulator::Now(),
                    "RNTI " << reception.m_rnti << " decoded a block that netmimo has no SINR for");
}

} // namespace ns3::netmimo
