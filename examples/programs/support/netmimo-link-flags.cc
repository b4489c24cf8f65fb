// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-flags.h"

#include "ns3/config.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3::netmimo
{

namespace
{

const std::string ENGINE = "ns3::netmimo::ExactLinkEngine";

void
Override(const Flags& flags,
         const std::string& flag,
         const std::string& attribute,
         const std::string& value)
{
    TypeId::AttributeInformation info;
    TypeId::LookupByName(ENGINE).LookupAttributeByName(attribute, &info);
    if (flags.HasSetDefault(ENGINE, attribute) &&
        info.initialValue->SerializeToString(info.checker) != value)
    {
        Note("the default of ", ENGINE, "::", attribute, DOES_NOTHING, "--", flag, " overrides it");
    }
    Config::SetDefault(ENGINE + "::" + attribute, StringValue(value));
}

/// A flag that was not given leaves a --ns3::... default alone.
void
Apply(const Flags& flags,
      const std::string& flag,
      const std::string& attribute,
      const TypeChoices& choices)
{
    std::vector<std::string> names;
    for (const auto& [name, type] : choices)
    {
        names.push_back(name);
    }
    const auto chosen = std::find(names.begin(), names.end(), flags.GetChoice(flag, names));
    if (flags.IsGiven(flag) || !flags.HasSetDefault(ENGINE, attribute))
    {
        Override(flags, flag, attribute, choices[chosen - names.begin()].second);
    }
}

} // namespace

void
AddChannelFlags(Flags& flags, const std::string& fading)
{
    flags.AddPreset("fading",
                    Concatenate("rayleigh, correlated for local scattering, ",
                                flags.Has("scenario") ? "rician or 3gpp" : "or rician"),
                    fading);
    flags.Add("estimator", "mmse, or ls for least squares", "mmse");
}

void
ApplyChannelFlags(const Flags& flags)
{
    TypeChoices fadings{{"rayleigh", "ns3::netmimo::RayleighFading"},
                        {"correlated", "ns3::netmimo::CorrelatedFading"},
                        {"rician", "ns3::netmimo::RicianFading"}};
    if (flags.Has("scenario"))
    {
        fadings.emplace_back("3gpp", fadings.front().second); // The rays take the default's place.
    }
    Apply(flags, "fading", "Fading", fadings);
    Apply(flags, "estimator", "Estimator", {{"mmse", "mmse"}, {"ls", "ls"}});
}

void
AddEngineFlags(Flags& flags)
{
    AddChannelFlags(flags, "rayleigh");
    flags.Add("precoder",
              "of schemes with J >= 1: mr, zf, rzf, smmse or mmmse; of the cell-free family: mr, "
              "lpmmse, pmmse or mmmse",
              "zf");
    flags.Add("threads", "that draw the blocks; 0 for one per processor", "1");
}

void
ApplyEngineFlags(const Flags& flags)
{
    ApplyChannelFlags(flags);
    const std::string& precoder = flags.GetText("precoder");
    const bool cellFree = flags.Has("family") && flags.GetText("family") == "cell-free";
    const bool onlyCellFree =
        precoder == "lpmmse" || precoder == "pmmse" || (cellFree && precoder == "mmmse");
    if (cellFree && (onlyCellFree || precoder == "mr"))
    {
        Config::SetDefault("ns3::netmimo::CellFreePlanner::Processing", StringValue(precoder));
    }
    else if (onlyCellFree)
    {
        Refuse("--precoder=",
               precoder,
               " is cell-free processing; add --family=cell-free, or use smmse");
    }
    if (!onlyCellFree)
    {
        Apply(flags, "precoder", "Precoder", PRECODERS);
    }
    if (flags.IsGiven("threads"))
    {
        Override(flags, "threads", "Threads", std::to_string(flags.GetWhole("threads", 0, 1024)));
    }
}

} // namespace ns3::netmimo
