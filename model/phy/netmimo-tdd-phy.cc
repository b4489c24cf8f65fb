// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-tdd-phy.h"

#include "../support/netmimo-attributes.h"
#include "../support/netmimo-part-attribute.h"
#include "netmimo-numerology.h"
#include "netmimo-slot-evaluator.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/net-device.h"
#include "ns3/netmimo-settings.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoTddPhy");
NS_OBJECT_ENSURE_REGISTERED(TddPhy);

namespace
{

// Cyclic prefixes take one symbol in 15.
constexpr double SYMBOLS_PER_HZ_SECOND = 14.0 / 15;

} // namespace

TypeId
TddPhy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::TddPhy")
            .SetParent<Object>()
            .SetGroupName("NetMimo")
            .AddConstructor<TddPhy>()
            .AddAttribute("Antennas",
                          "Antennas per site (M). 0 takes the layout's.",
                          AT_CREATION,
                          UintegerValue(0),
                          MakeUintegerAccessor(&TddPhy::m_antennas),
                          MakeUintegerChecker<uint32_t>(0, 1000000))
            .AddAttribute("BlockLength",
                          "Symbols per coherence block, pilots included (L). 0 takes the layout's, "
                          "or 168 under NR's numerologies.",
                          AT_CREATION,
                          UintegerValue(0),
                          MakeUintegerAccessor(&TddPhy::m_blockLength),
                          MakeUintegerChecker<uint32_t>(0, 100000))
            .AddAttribute(
                "Bandwidth",
                "Channel bandwidth in Hz. Under LTE's numerology blocks fill nine tenths of it.",
                AT_CREATION,
                DoubleValue(20e6),
                MakeDoubleAccessor(&TddPhy::m_bandwidthHz),
                MakeDoubleChecker<double>(1e4, 1e9))
            .AddAttribute("BlockBandwidth",
                          "Width of a coherence block in Hz. With BlockLength it sets the slot "
                          "duration.",
                          AT_CREATION,
                          DoubleValue(180e3),
                          MakeDoubleAccessor(&TddPhy::m_blockBandwidthHz),
                          MakeDoubleChecker<double>(1e4, 1e8))
            .AddAttribute("TxPower",
                          "Transmit power of a site over all its antennas, in dBm.",
                          AT_CREATION,
                          DoubleValue(46),
                          MakeDoubleAccessor(&TddPhy::m_txPowerDbm),
                          MakeDoubleChecker<double>(-50, 100))
            .AddAttribute("PilotPower",
                          "Power of a user's pilot if it filled the whole band, in dBm. The "
                          "default equals TxPower's, which makes alpha_ul 1.",
                          AT_CREATION,
                          DoubleValue(46),
                          MakeDoubleAccessor(&TddPhy::m_pilotPowerDbm),
                          MakeDoubleChecker<double>(-150, 200))
            .AddAttribute("UserTxPower",
                          "The most power that a user puts into its data, in dBm.",
                          AT_CREATION,
                          DoubleValue(23),
                          MakeDoubleAccessor(&TddPhy::m_userTxPowerDbm),
                          MakeDoubleChecker<double>(-50, 60))
            .AddAttribute(
                "TddPattern",
                "One letter per slot, repeated from time zero: D is downlink, U uplink, S special, "
                "and F flexible: uplink if a user has data, unless that would starve the downlink.",
                AT_CREATION,
                StringValue("DDDDDDDDDF"),
                MakeStringAccessor(&TddPhy::m_pattern),
                MakeStringChecker())
            .AddAttribute("Numerology",
                          "'lte', or NR's '0' to '3', whose subcarriers are 15 to 120 kHz apart.",
                          AT_CREATION,
                          StringValue("lte"),
                          MakeStringAccessor(&TddPhy::m_numerology),
                          MakeStringChecker())
            .AddAttribute(
                "SpecialSlot",
                "The symbols of an S slot for the downlink, the guard and the uplink, 14 in all.",
                AT_CREATION,
                StringValue("10:2:2"),
                MakeStringAccessor(&TddPhy::m_specialSlot),
                MakeStringChecker())
            .AddAttribute("Overhead",
                          "Symbols of each block that control and demodulation pilots take.",
                          AT_CREATION,
                          UintegerValue(0),
                          MakeUintegerAccessor(&TddPhy::m_overhead),
                          MakeUintegerChecker<uint32_t>(0, 100000))
            .AddAttribute("UserAntennas",
                          "Antennas per user (N).",
                          AT_CREATION,
                          UintegerValue(1),
                          MakeUintegerAccessor(&TddPhy::m_userAntennas),
                          MakeUintegerChecker<uint32_t>(1, GainTable::MAX_USER_ANTENNAS))
            .AddAttribute("MaxStreams",
                          "The most streams of one user; 0 for as many as it has antennas.",
                          AT_CREATION,
                          UintegerValue(0),
                          MakeUintegerAccessor(&TddPhy::m_maxStreams),
                          MakeUintegerChecker<uint32_t>(0, GainTable::MAX_USER_ANTENNAS))
            .AddAttribute("SoundingPeriod",
                          "How often all users sound a channel that persists; 0 gives each block "
                          "its own pilots.",
                          AT_CREATION,
                          TimeValue(Time()),
                          MakeTimeAccessor(&TddPhy::m_soundingPeriod),
                          MakeTimeChecker(Time(), Seconds(10)))
            .AddAttribute("SoundingPilots",
                          "The orthogonal pilots of one sounding, each of which costs a symbol of "
                          "every block.",
                          AT_CREATION,
                          UintegerValue(48),
                          MakeUintegerAccessor(&TddPhy::m_soundingPilots),
                          MakeUintegerChecker<uint32_t>(1, 1024))
            .AddAttribute("UserNoiseFigure",
                          "Noise figure of the users, in dB.",
                          AT_CREATION,
                          DoubleValue(9),
                          MakeDoubleAccessor(&TddPhy::m_userNoiseFigureDb),
                          MakeDoubleChecker<double>(0, 50))
            .AddAttribute("SiteNoiseFigure",
                          "Noise figure of the sites, in dB.",
                          AT_CREATION,
                          DoubleValue(9),
                          MakeDoubleAccessor(&TddPhy::m_siteNoiseFigureDb),
                          MakeDoubleChecker<double>(0, 50))
            .AddAttribute("LinkEngine",
                          "Turns each block's transmission into SINRs.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::FastLinkEngine"),
                          MakePartAccessor(&TddPhy::m_engine),
                          MakePartChecker<LinkEngine>())
            .AddAttribute("RateModel",
                          "Turns SINRs into bits.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::McsRateModel"),
                          MakePartAccessor(&TddPhy::m_rateModel),
                          MakePartChecker<RateModel>())
            .AddAttribute("ErrorModel",
                          "If set, destroys transport blocks whatever their SINR.",
                          PointerValue(),
                          MakePartAccessor(&TddPhy::m_errorModel),
                          MakePartChecker<ErrorModel>())
            .AddTraceSource("Training",
                            "A slot starts, and its users send their pilots.",
                            MakeTraceSourceAccessor(&TddPhy::m_trainingTrace),
                            "ns3::netmimo::TddPhy::PhaseCallback")
            .AddTraceSource("Data",
                            "The slot's longest pilot has ended, and the clusters have precoded.",
                            MakeTraceSourceAccessor(&TddPhy::m_dataTrace),
                            "ns3::netmimo::TddPhy::PhaseCallback")
            .AddTraceSource(
                "Sinr",
                "The signal and each kind of interference at one user on one downlink block.",
                MakeTraceSourceAccessor(&TddPhy::m_sinrTrace),
                "ns3::netmimo::TddPhy::SinrCallback")
            .AddTraceSource("UplinkSinr",
                            "The same behind a user's combiner on one uplink block.",
                            MakeTraceSourceAccessor(&TddPhy::m_uplinkSinrTrace),
                            "ns3::netmimo::TddPhy::SinrCallback");
    return tid;
}

TddPhy::TddPhy()
    : m_decoding(CreateObject<UniformRandomVariable>())
{
}

TddPhy::~TddPhy() = default;

void
TddPhy::Check() const
{
    if (m_antennas == 0 || m_blockLength == 0)
    {
        Refuse("Antennas and BlockLength have no value without a layout; set them, or use "
               "NetMimoHelper");
    }
    GetBlocksPerSlot(); // Refuses a band without any
    const double slotSeconds = m_blockLength / (GetBlockBandwidth() * SYMBOLS_PER_HZ_SECOND);
    if (std::abs(GetSlotDuration().GetSeconds() / slotSeconds - 1) > 0.01)
    {
        Refuse(
            "a slot lasts ",
            slotSeconds,
            " s, which ns-3's time cannot resolve; leave out Time::SetResolution, or use a finer "
            "unit");
    }
    if (m_pattern.empty() || m_pattern.find_first_not_of("DUFS") != std::string::npos)
    {
        Refuse("'", m_pattern, "' is no TDD pattern; use the capitals D, U, S and F, as in DDDSU");
    }
    if (m_maxStreams > m_userAntennas)
    {
        Refuse("a user with ",
               m_userAntennas,
               " UserAntennas cannot have ",
               m_maxStreams,
               " MaxStreams; use at most as many");
    }
    if (m_soundingPeriod.IsStrictlyPositive() && m_soundingPeriod < GetSlotDuration())
    {
        Refuse("the SoundingPeriod is shorter than a slot; use at least ",
               GetSlotDuration().GetSeconds(),
               " s");
    }
    if (m_soundingPilots < GetMostStreams())
    {
        Refuse("each of a user's ",
               GetMostStreams(),
               " streams needs a pilot; use at least that many SoundingPilots");
    }
    for (const char letter : m_pattern)
    {
        if (GetUsableFraction(letter) * m_blockLength < 1)
        {
            Refuse("the Overhead and the sounding leave no data in a slot of the letter ",
                   letter,
                   "; lower Overhead or SoundingPilots, or lengthen the SoundingPeriod");
        }
    }
}

int64_t
TddPhy::AssignStreams(int64_t stream)
{
    int64_t used = GetLinkEngine()->AssignStreams(stream);
    m_decoding->SetStream(stream + used++);
    // ErrorModel itself has no such method.
    if (const auto errors = DynamicCast<RateErrorModel>(m_errorModel))
    {
        used += errors->AssignStreams(stream + used);
    }
    if (const auto errors = DynamicCast<BurstErrorModel>(m_errorModel))
    {
        used += errors->AssignStreams(stream + used);
    }
    return used;
}

void
TddPhy::Attach(Ptr<RadioChannel> channel, PhyClient& downlink, PhyClient& uplink)
{
    Check();
    m_channel = channel;
    m_macs = {&downlink, &uplink};
    m_evaluator =
        std::make_unique<SlotEvaluator>(GetLinkEngine(), m_antennas, !GetRateModel()->IsIdeal());
    m_usableSymbols = {m_blockLength * GetUsableFraction(), m_blockLength * GetUsableFraction('S')};
    if (m_pattern.find('S') == std::string::npos)
    {
        NoteIdle(*this, {"SpecialSlot"}, "the TddPattern has no S");
    }
    if (Numerology(m_numerology).IsNr())
    {
        NoteIdle(*this, {"BlockBandwidth"}, "the Numerology sets it");
    }
    if (m_userAntennas == 1)
    {
        NoteIdle(*this, {"MaxStreams"}, "users have one antenna");
    }
    if (!GetCarrier().IsSounded())
    {
        NoteIdle(*this, {"SoundingPilots"}, "nobody sounds");
    }
    GetLinkEngine()->TraceConnectWithoutContext("PrecoderFallback",
                                                MakeCallback(&TddPhy::CountFallback, this));
}

void
TddPhy::DoDispose()
{
    // An engine that was given as a pointer may outlive this PHY.
    if (m_channel)
    {
        m_engine->TraceDisconnectWithoutContext("PrecoderFallback",
                                                MakeCallback(&TddPhy::CountFallback, this));
    }
    m_engine = nullptr;
    m_rateModel = nullptr;
    m_errorModel = nullptr;
    m_channel = nullptr;
    m_evaluator.reset();
    Object::DoDispose();
}

Ptr<LinkEngine>
TddPhy::GetLinkEngine() const
{
    return &Require(m_engine, "LinkEngine");
}

Ptr<RateModel>
TddPhy::GetRateModel() const
{
    return &Require(m_rateModel, "RateModel");
}

uint32_t
TddPhy::GetBlocksPerSlot() const
{
    return Numerology(m_numerology).CountBlocks(m_bandwidthHz, GetBlockBandwidth());
}

double
TddPhy::GetBlockBandwidth() const
{
    return Numerology(m_numerology).GetBlockHz(m_blockBandwidthHz);
}

void
TddPhy::DisableSounding()
{
    m_persists = false;
}

double
TddPhy::GetUsableFraction(char letter) const
{
    // Manual: "Numerology" and "Sounding".
    const SpecialSlot special(m_specialSlot);
    const Carrier carrier = GetCarrier();
    double sounding = 0;
    if (carrier.IsSounded())
    {
        // What the special slots' uplink symbols do not hold is spread over all slots.
        const double specials =
            1.0 * std::count(m_pattern.begin(), m_pattern.end(), 'S') / m_pattern.size();
        sounding = std::max(m_soundingPilots * carrier.blockSeconds / carrier.soundingSeconds /
                                    m_blockLength -
                                specials * special.uplink / SpecialSlot::SYMBOLS,
                            0.0);
    }
    return (letter == 'S' ? 1.0 * special.downlink / SpecialSlot::SYMBOLS : 1) -
           1.0 * m_overhead / m_blockLength - sounding;
}

double
TddPhy::GetDownlinkShare() const
{
    double sum = 0;
    for (const char letter : m_pattern)
    {
        sum += letter == 'U' ? 0 : GetUsableFraction(letter) / GetUsableFraction();
    }
    return sum / m_pattern.size();
}

uint32_t
TddPhy::CountDataSymbols(const Transmission& transmission) const
{
    return (m_blockLength - transmission.CountPilotSymbols(GetCarrier())) * GetUsableFraction();
}

Time
TddPhy::GetSlotDuration() const
{
    const double symbolsPerSecond = GetBlockBandwidth() * SYMBOLS_PER_HZ_SECOND;
    return NanoSeconds(std::llround(1e9 * m_blockLength / symbolsPerSecond));
}

Carrier
TddPhy::GetCarrier() const
{
    Carrier carrier;
    carrier.bandwidthHz = m_bandwidthHz;
    carrier.blockBandwidthHz = GetBlockBandwidth();
    carrier.blockSeconds = GetSlotDuration().GetSeconds();
    carrier.blockLength = m_blockLength;
    carrier.blocksInBand = GetBlocksPerSlot();
    carrier.soundingSeconds = m_persists ? m_soundingPeriod.GetSeconds() : 0;
    carrier.soundingPilots = m_soundingPilots;
    carrier.soundingPower = GetRelativeUserPower();
    return carrier;
}

double
TddPhy::GetPowerOverNoiseDb() const
{
    return m_txPowerDbm - GetCarrier().GetNoiseDbm(m_userNoiseFigureDb);
}

double
TddPhy::ToRelativePower(double userDbm) const
{
    return std::pow(10,
                    (userDbm - m_siteNoiseFigureDb - (m_txPowerDbm - m_userNoiseFigureDb)) / 10);
}

double
TddPhy::GetRelativePilotPower() const
{
    return ToRelativePower(m_pilotPowerDbm);
}

double
TddPhy::GetRelativeUserPower() const
{
    return ToRelativePower(m_userTxPowerDbm);
}

bool
TddPhy::HasSlotsFor(Direction direction) const
{
    return m_pattern.find_first_of(direction == Direction::UPLINK ? "UF" : "DFS") !=
           std::string::npos;
}

void
TddPhy::CountFallback(const ClusterTransmission& /* cluster */)
{
    ++m_fallbacks;
}

void
TddPhy::Wake()
{
    if (m_awake)
    {
        return;
    }
    Check(); // The time's resolution may have changed since Install.
    m_awake = true;
    const int64_t slot = GetSlotDuration().GetTimeStep();
    const int64_t untilBoundary = (slot - Simulator::Now().GetTimeStep() % slot) % slot;
    Simulator::Schedule(TimeStep(untilBoundary), &TddPhy::StartTraining, this);
}

void
TddPhy::StartTraining()
{
    const uint32_t blocks = GetBlocksPerSlot();
    const Time slot = GetSlotDuration();
    const char letter =
        m_pattern[Simulator::Now().GetTimeStep() / slot.GetTimeStep() % m_pattern.size()];
    // Flexible slots must not starve the downlink, least of all if it has no slots of its own.
    const bool afterUplink = m_direction == Direction::UPLINK && !m_transmissions.empty();
    m_uplinkSlotsInARow = afterUplink ? m_uplinkSlotsInARow + 1 : 0;
    const uint64_t mostInARow = m_pattern.find_first_of("DS") == std::string::npos ? 1 : 2;
    const bool uplinkFirst = letter == 'U' || (letter == 'F' && m_uplinkSlotsInARow < mostInARow);
    m_special = letter == 'S';
    m_direction = uplinkFirst ? Direction::UPLINK : Direction::DOWNLINK;
    m_transmissions = GetMac(m_direction).Schedule(blocks);
    if (letter == 'F' && m_transmissions.empty())
    {
        m_direction = uplinkFirst ? Direction::DOWNLINK : Direction::UPLINK;
        m_transmissions = GetMac(m_direction).Schedule(blocks);
    }
    NS_LOG_INFO(letter << " slot with " << CountBlocks(m_transmissions) << " blocks in use");
    m_awake = !m_transmissions.empty() || m_macs[0]->IsBusy() || m_macs[1]->IsBusy();
    if (m_awake)
    {
        Simulator::Schedule(slot, &TddPhy::StartTraining, this);
    }
    if (m_transmissions.empty())
    {
        return;
    }
    const bool sounded = m_persists && m_soundingPeriod.IsStrictlyPositive();
    uint32_t longestPilot = 0;
    for (const auto& transmission : m_transmissions)
    {
        longestPilot = std::max(longestPilot, sounded ? 0 : transmission.pilotLength);
    }
    m_trainingTrace(m_transmissions);

    m_slotEnd = Simulator::Now() + slot;
    Simulator::Schedule(TimeStep(slot.GetTimeStep() * longestPilot / m_blockLength),
                        &TddPhy::StartData,
                        this);
}

void
TddPhy::StartData()
{
    // One step early, so that a run that stops on a slot boundary has received whole slots.
    const Time untilReceived = m_slotEnd - Simulator::Now() - TimeStep(1);
    for (const NodeContainer& users = m_channel->GetUsers(); m_nodeIds.size() < users.GetN();)
    {
        m_nodeIds.push_back(users.Get(m_nodeIds.size())->GetId());
    }
    const bool downlink = m_direction == Direction::DOWNLINK;
    const auto& trace = downlink ? m_sinrTrace : m_uplinkSinrTrace;
    const auto observe = [&](uint32_t user, uint32_t block, uint32_t, const SinrParts& parts) {
        trace(m_nodeIds[user], block, parts);
    };
    const auto& grants =
        m_evaluator->Evaluate(m_transmissions,
                              downlink ? m_channel->GetGains() : m_channel->GetUplinkGains(),
                              m_usableSymbols[m_special ? 1 : 0],
                              trace.IsEmpty() ? SlotEvaluator::Observer() : observe);
    m_dataTrace(m_transmissions);
    const uint32_t gateway = m_channel->GetDevice(0)->GetNode()->GetId();
    std::vector<Ptr<TransportBlock>> all = GetMac(m_direction).Fill(m_transmissions, grants);
    const auto takesOwnEvent = [&](const Ptr<TransportBlock>& sent) {
        if (!sent->onlyFiller)
        {
            Simulator::ScheduleWithContext(downlink ? m_nodeIds[sent->user] : gateway,
                                           untilReceived,
                                           &TddPhy::Receive,
                                           this,
                                           sent);
        }
        return !sent->onlyFiller;
    };
    all.erase(std::remove_if(all.begin(), all.end(), takesOwnEvent), all.end());
    if (!all.empty())
    {
        Simulator::ScheduleWithContext(gateway, untilReceived, &TddPhy::ReceiveAll, this, all);
    }
}

void
TddPhy::ReceiveAll(const std::vector<Ptr<TransportBlock>>& transportBlocks)
{
    for (const Ptr<TransportBlock>& transportBlock : transportBlocks)
    {
        Receive(transportBlock);
    }
}

PhyClient&
TddPhy::GetMac(Direction direction) const
{
    return *m_macs[static_cast<size_t>(direction)];
}

void
TddPhy::Receive(Ptr<TransportBlock> transportBlock)
{
    TransportBlock& received = *transportBlock;
    const double errorRate = m_rateModel->GetErrorRate(received.format, received.information);
    // One draw for all attempts, or one that adds no information would get a second chance.
    received.luck = errorRate > 0 && received.luck == 0 ? m_decoding->GetValue() : received.luck;
    const bool undecodable = received.luck < errorRate;
    const bool destroyed = m_errorModel && m_errorModel->IsCorrupt(Create<Packet>(received.bytes));
    GetMac(received.direction).Receive(transportBlock, !undecodable && !destroyed);
}

} // namespace ns3::netmimo
