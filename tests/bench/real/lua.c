/* A front end for Debian's liblua5.4.a: runs a script, which finds its arguments in `...`. */
#include <lua5.4/lauxlib.h>
#include <lua5.4/lualib.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	lua_State *lua = luaL_newstate();

	if (argc < 2 || !lua) {
		fputs("usage: lua SCRIPT ARG...\n", stderr);
		return 2;
	}
	luaL_openlibs(lua);
	int result = luaL_loadfile(lua, argv[1]);
	if (result == LUA_OK) {
		for (int i = 2; i < argc; i++)
			lua_pushstring(lua, argv[i]);
		result = lua_pcall(lua, argc - 2, 0, 0);
	}
	if (result != LUA_OK)
		fprintf(stderr, "lua: %s\n", lua_tostring(lua, -1));
	lua_close(lua);
	return result != LUA_OK;
}
