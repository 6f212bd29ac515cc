-- Usage: lua records.lua MIB
-- Keeps MIB of strings in tables, replaces some, collects the garbage, and checks what is left.
local count = math.tointeger(...) * 1024
local records = {}

local function text_of(number)
	return string.rep(string.format("%07d,", number), 128)
end

for i = 1, count do
	records[i] = { number = i, text = text_of(i) }
end
for i = 3, count, 3 do
	records[i] = { number = 2 * i, text = text_of(2 * i) }
end
collectgarbage()

local sum, bytes = 0, 0
for _, record in ipairs(records) do
	assert(record.text == text_of(record.number), "a string came back wrong")
	sum = sum + record.number
	bytes = bytes + #record.text
end
print(sum, bytes)
